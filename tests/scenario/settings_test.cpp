#include <gmock/gmock.h>

#include "formats/scenario_file.hpp"
#include "formats/scenario_writer.hpp"
#include "plan/unused_keys.hpp"
#include "scenario/presets.hpp"
#include "support/files.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

scenario::Settings from_toml(const std::string& document) {
  text::LineReader reader("mine.toml", document);
  scenario::Settings settings;
  formats::read_scenario(reader, "/data", settings);
  return settings;
}

TEST(ScenarioFile, EveryPresetReadsBackAsItWasWritten) {
  for (const scenario::Preset& preset : scenario::presets()) {
    scenario::Settings settings = formats::load_settings(std::string(preset.name));
    settings.set("name", "\"quoted\" \\ 名前");
    EXPECT_EQ(formats::write_scenario(from_toml(formats::write_scenario(settings))), formats::write_scenario(settings));
  }
}

TEST(ScenarioFile, StartsFromAPresetAndTakesPathsFromItsOwnFolder) {
  const scenario::Settings settings =
      from_toml("Coding = False\npreset = 'zipf'\n[Topology]\nfile = 'net.gml'\n[popnetcod]\ntau = '1,5 s'\n");
  EXPECT_EQ(settings.coding, scenario::Coding::off);
  EXPECT_EQ(settings.cache_size.amount, 2000);
  EXPECT_EQ(settings.topology_file, "/data/net.gml");
  EXPECT_EQ(settings.parameters.at("popnetcod.tau"), 1.5);
}

TEST(ScenarioFile, TakesACommentThatLooksLikeASpreadsheetsError) {
  EXPECT_EQ(from_toml("#N/A\n#REF!, see above\ncoding = false\n").coding, scenario::Coding::off);
}

TEST(ScenarioFile, ErrorsNameTheLineTheCauseAndTheNearestName) {
  const auto error = [](const std::string& document) { return refusal([&] { from_toml(document); }); };
  EXPECT_EQ(error("\ncache_sise = 5"), "mine.toml:2: unknown key 'cache_sise'; did you mean 'cache_size'?");
  EXPECT_EQ(error("policy = 'lce-lur'"), "mine.toml:1: policy: unknown policy 'lce-lur'; did you mean 'lce-lru'?");
  EXPECT_EQ(error("[link]\nloss = 5"), "mine.toml:2: link.loss: '5' is out of range: it must be from 0 to 1");
  EXPECT_THAT(error("link.client_rate_deviation = '0 ms'"), HasSubstr("unknown unit 'ms'"));
  EXPECT_THAT(error("seed = [1, 2]"), HasSubstr("takes one value"));
  EXPECT_THAT(error("seed = 1\nSeed = 2"), HasSubstr("given twice"));
  EXPECT_THAT(error("\n\nname = paper"), HasSubstr("mine.toml:3: this is not valid TOML"));
  EXPECT_THAT(error("format = 2"), HasSubstr("reads scenario format 1 only"));
  EXPECT_THAT(error("a" + std::string(100'000, '.') + "b = 1"), HasSubstr("limit"));
}

TEST(ScenarioFile, SaysWhichKeysHaveNoEffect) {
  EXPECT_THAT(unused_keys(plan::Plan(from_toml("workload = 'objects'\n[video]\ncount = 3"))),
              testing::ElementsAre("mine.toml:3: video.count has no effect: the workload is objects"));
}

TEST(ScenarioFile, TheTraceFlagOverridesAFilesWorkload) {
  scenario::Settings settings = from_toml("workload = 'video'");
  settings.set("trace.file", "requests.csv", "--trace");
  EXPECT_EQ(settings.workload, "trace");
}

TEST(ScenarioFile, TheReferencePageIsCurrent) {
  EXPECT_THAT(contents(source_file("docs/scenario.md")), HasSubstr(formats::write_reference(scenario::Settings())))
      << "paste in the output of `popnetcod scenario --markdown`";
}

TEST(ScenarioFile, TheExamplesLoad) {
  for (const fs::directory_entry& entry : fs::directory_iterator(source_file("scenarios"))) {
    if (entry.path().extension() != ".toml") continue;
    EXPECT_THAT(unused_keys(plan::Plan(formats::load_settings(entry.path()))), testing::IsEmpty());
  }
}

}  // namespace
}  // namespace popnetcod::test
