#include <gmock/gmock.h>

#include "report/variable.hpp"
#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

report::Variable variable_of(const std::string& key, const std::string& values) {
  return report::Variable({key, text::split(values, ',')});
}

TEST(Words, AnAxisHasItsNumbersInOneReadableUnit) {
  struct Case {
    std::string key;
    std::string values;
    std::string label;
    std::vector<double> positions;
  };
  for (const auto& [key, values, label, positions] :
       std::vector<Case>{{"link.loss", "0,0.07,0.001", "Loss (%)", {0, 7, 0.1}},
                         {"links.core.loss", "0.5,1", "Loss on core links (%)", {50, 100}},
                         {"link.delay", "0s,0.5ms,20ms", "Link delay (ms)", {0, 0.5, 20}},
                         {"popnetcod.tau", "500ms,3s", "PopNetCod's window τ (s)", {0.5, 3}},
                         {"link.core_rate", "500kbps,1Gbps", "Core link rate (Mbit/s)", {0.5, 1000}},
                         {"cache_size", "0,2GB,1TB", "Store size (GB)", {0, 2, 1000}},
                         {"cache_size", "1%,5%", "Store size (% of all content)", {1, 5}},
                         {"cache_size", "100,5%", "Store size", {}},
                         {"demand.fans.rate", "5,10", "Request rate of fans (requests/s)", {5, 10}},
                         {"codel.target", "5ms,50ms", "CoDel target (ms)", {5, 50}},
                         {"mine.burst_packets", "2,4", "Mine burst (packets)", {2, 4}},
                         {"content.news.new_key", "1,2", "New key of news", {1, 2}}}) {
    EXPECT_EQ(variable_of(key, values).axis_label, label);
    EXPECT_EQ(variable_of(key, values).positions, positions) << key;
  }
}

TEST(Words, ALegendSaysWhatAValueIsOf) {
  EXPECT_THAT(variable_of("coding", "false,true,lanes").phrases, ElementsAre("plain NDN", "NetCodNDN", "lanes"));
  EXPECT_THAT(variable_of("engine", "packets,requests").phrases, ElementsAre("packet engine", "request engine"));
  EXPECT_THAT(variable_of("client.control", "aimd,pcon-aimd").phrases, ElementsAre("aimd", "pcon-aimd"));
  EXPECT_THAT(variable_of("protocol.repair", "true,false").phrases, ElementsAre("repair on", "repair off"));
  EXPECT_THAT(variable_of("link.queue", "auto,1,50").phrases,
              ElementsAre("queue size: auto", "queue size 1 packet", "queue size 50 packets"));
  EXPECT_THAT(variable_of("topology.file", "a/x.gml,a/y.gml").phrases, ElementsAre("x.gml", "y.gml"));
  EXPECT_THAT(variable_of("topology.file", "a/x.gml,b/x.gml").phrases, ElementsAre("a/x.gml", "b/x.gml"));
}

TEST(Words, NoKeyReachesAnAxisAsItIsSpelled) {
  scenario::Settings settings;
  for (const std::string_view kind : scenario::named_tables) settings.open_table(std::string(kind) + ".mine");
  for (const scenario::Setting& setting : settings.schema()) {
    EXPECT_THAT(report::Variable({setting.key, {setting.default_value}}).axis_label,
                testing::MatchesRegex("[A-Z][^._{}*]*"));
  }
}

TEST(Words, ARunsTableSpeaksOfItsOwnWorkload) {
  const auto of_video = testing::AnyOf(HasSubstr("Segments"), HasSubstr("Stall"), HasSubstr("Start-up"),
                                       HasSubstr("Quality"), HasSubstr("playback"));
  const Scratch scratch;
  const std::string objects = "run single-cache --set objects.requests=30 --set objects.warm_up=0 ";
  EXPECT_THAT(invoke(objects + "--out", {scratch / "run"}).out,
              testing::AllOf(testing::ContainsRegex("Requests completed +30\n"), Not(of_video),
                             Not(HasSubstr("Non-innovative"))));
  ASSERT_EQ(invoke("report --metric download_time", {scratch / "run"}).status, 0);
  EXPECT_THAT(contents(scratch / "run/report.html"),
              testing::AllOf(HasSubstr("Requests wanted"), Not(of_video), Not(HasSubstr("Non-innovative"))));
  EXPECT_THAT(contents(scratch / "run/runs/00001.json"),
              testing::AllOf(HasSubstr("\"stall_seconds\""), HasSubstr("\"non_innovative_share\"")));
  EXPECT_THAT(invoke(objects + "--coding on").out, testing::AllOf(HasSubstr("Non-innovative"), Not(of_video)));
  EXPECT_THAT(invoke("run --coding off", {small_scenario()}).out,
              testing::AllOf(HasSubstr("Segments completed"), HasSubstr("Stall time"), HasSubstr("Start-up delay"),
                             Not(HasSubstr("Non-innovative"))));
}

}  // namespace
}  // namespace popnetcod::test
