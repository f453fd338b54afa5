#include <gmock/gmock.h>

#include "support/program.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

TEST(Run, PrintsTheKeysThatScriptsRelyOn) {
  const Exit run = invoke("run --json --threads 2 --payload", {small_scenario()});
  ASSERT_EQ(run.status, 0) << run.err;
  const nlohmann::json results = run.json();
  for (const std::string& key :
       words("digest hit_rate store_hit_rate edge_hit_rate core_hit_rate goodput_mbps source_load_reduction "
             "non_innovative_share stall_seconds store_hits source_data_packets "
             "client_data_packets verified_generations transmissions backend wall_seconds peak_memory_mb")) {
    EXPECT_TRUE(results.contains(key)) << key;
  }
  EXPECT_EQ(results["segments_completed"].dump(), "24");
  EXPECT_EQ(results["segments_wanted"], 24);
  EXPECT_EQ(results["threads"], 2);
  EXPECT_EQ(results["representation_share"].size(), 3);
  EXPECT_THAT(run.err, testing::MatchesRegex("note: --backend auto chose [^\n]*\n"));
}

TEST(Run, BadUsageIsStatusTwoWithTheFlagAndTheCause) {
  for (const auto& [line, message] : std::vector<std::pair<std::string, std::string>>{
           {"run --policy popnetcode", "--policy: unknown policy 'popnetcode'; did you mean 'popnetcod'?"},
           {"run --cache-size -5", "--cache-size: '-5' is out of range"},
           {"run --cache-size 5000,12500", "`popnetcod sweep` runs several"},
           {"run --cachesize 5", "did you mean '--cache-size'?"},
           {"run --set tau=1", "did you mean 'popnetcod.tau'?"},
           {"run --seed 1 --set seed=2", "already given by --seed"},
           {"run --core-rate 10Mps", "--core-rate: unknown unit"},
           {"run --backend isa-l", "did you mean 'isal'?"},
           {"run --threads 0", "--threads: '0' is out of range"},
           {"run --topology missing.gml", "missing.gml: cannot be read"},
           {"run zifp", "did you mean 'zipf'?"},
           {"swep", "did you mean 'sweep'?"},
           {"sweep --seed 1,1", "listed twice"},
           {"report .", "not a results folder"},
           {"", "give a command"}}) {
    const Exit run = invoke(line);
    EXPECT_EQ(run.status, 2) << line;
    EXPECT_THAT(run.err, HasSubstr(message));
    EXPECT_EQ(run.out, "");
  }
}

TEST(Run, FilesAddUpToTheSummary) {
  const Scratch scratch;
  const nlohmann::json results =
      invoke("run --json --tracers --policy lce-lru --period 100ms --out", {scratch / "", small_scenario()}).json();
  const auto total = [&](const std::string& file, const std::string& column, const std::string& type = "",
                         const std::string& node = "") {
    double sum = 0;
    for (auto& row : read_rows(scratch / file, file.ends_with(".csv") ? ',' : '\t'))
      sum += (type.empty() || row["Type"] == type) && row["Node"].starts_with(node) ? std::stod(row.at(column)) : 0;
    return sum;
  };
  EXPECT_EQ(total("timeseries.csv", "transmissions"), results["transmissions"]);
  EXPECT_EQ(total("routers.csv", "store_hits"), results["store_hits"]);
  EXPECT_NEAR(total("segments.csv", "goodput_mbps") / 24, results["goodput_mbps"].get<double>(), 1e-9);
  EXPECT_EQ(total("cs-trace.txt", "Packets", "CacheHits"), results["store_hits"]);
  EXPECT_EQ(total("l3-rate-trace.txt", "PacketRaw", "OutData", "source"), results["source_data_packets"]);
  EXPECT_EQ(total("l3-rate-trace.txt", "PacketRaw", "InData", "client"), results["client_data_packets"]);
  EXPECT_EQ(
      total("l3-rate-trace.txt", "PacketRaw", "OutData") + total("l3-rate-trace.txt", "PacketRaw", "OutInterests"),
      results["transmissions"]);
  EXPECT_NEAR(total("dash-player-trace.txt", "StallingTime(msec)") / 8000,
              results["startup_delay_seconds"].get<double>() + results["stall_seconds"].get<double>(), 0.002);
  EXPECT_EQ(invoke("run --json --policy lce-lru", {small_scenario()}).json()["digest"], results["digest"]);
  EXPECT_EQ(invoke("run --json", {scratch / "scenario.toml"}).json()["digest"], results["digest"]);
}

TEST(Commands, EachHasHelpWithAnExample) {
  for (const std::string& command : words("run sweep report reproduce bench topology trace scenario list"))
    EXPECT_THAT(invoke(command + " --help").out, HasSubstr("Example:\n  popnetcod " + command));
  EXPECT_THAT(invoke("--version").out, testing::ContainsRegex("popnetcod [0-9.]+\nback ends: .*isal, scalar"));
  EXPECT_THAT(invoke("list").out,
              testing::AllOf(HasSubstr("probcache-sieve"), HasSubstr("zipf"), HasSubstr("cuda-emulated")));
}

TEST(Bench, CoversEachOperationInCacheAndBeyond) {
  const nlohmann::json results =
      invoke("bench --json --generation-size 7 --packet-size 90 --working-set 1 --backend isal").json();
  ASSERT_EQ(results.size(), 18);
  EXPECT_EQ(results[2]["operation"], "decode");
  EXPECT_EQ(results[2]["packet_size"], 90);
  EXPECT_GT(results[2]["ns_per_packet"], 0);
  EXPECT_THAT(results[2]["isal_version"].get<std::string>(), testing::StartsWith("2."));
  EXPECT_EQ(results[10]["operation"], "codec-encode");
  EXPECT_GT(results[10]["speedup_over_isal"], 0);
}

TEST(RealInputs, HaveTheirTrueCountsAndSimulate) {
  SKIP_WITHOUT_REAL_INPUTS();
  for (auto& file : read_rows(real_input("MANIFEST.tsv"), '\t')) {
    const std::string path = real_input(file["file"]);
    SCOPED_TRACE(path);
    if (!file["representations"].empty()) {
      const nlohmann::json results = invoke("run --json --set topology.generator=line --ladder", {path}).json();
      EXPECT_EQ(results["segments_completed"].dump(), file["segments"]);
      // One file lists an id twice, and the manifest counts its rows.
      EXPECT_EQ(results["representation_share"].size() + (file["file"] == "rep-youtube.csv" ? 1 : 0),
                std::stoul(file["representations"]));
    } else if (file["quirk"].starts_with("INVALID") || file["links"] == "0") {
      const Exit run = invoke("run --topology", {path});
      EXPECT_EQ(run.status, 2);
      EXPECT_THAT(run.err, testing::ContainsRegex(file["file"] + "(:[0-9]+: .*not declared|: .*no links)"));
    } else if (!file["nodes"].empty()) {
      const nlohmann::json facts = invoke("topology --json", {path}).json();
      EXPECT_EQ(facts["nodes"].dump() + " " + facts["links"].dump(), file["nodes"] + " " + file["links"]);
      const nlohmann::json results =
          invoke("run --json --segments 1 --set video.segment_duration=200ms --topology", {path}).json();
      EXPECT_EQ(results["segments_completed"], facts["clients"]);
    }
  }
}

TEST(Run, TheSummaryShowsTroubleOnlyWhenThereIsSome) {
  EXPECT_THAT(invoke("run", {small_scenario()}).out, testing::Not(HasSubstr("Time-outs")));
  const std::string table = invoke("run --set link.loss=0.02 --set link.queue=2", {small_scenario()}).out;
  for (const char* row : {"Time-outs", "dropped at queues", "lost on links"}) EXPECT_THAT(table, HasSubstr(row));
}

TEST(Run, RefusesAnEmptyScenario) {
  Scratch scratch;
  for (const char* text : {"", "# nothing yet\n[link]\n"}) {
    const Exit run = invoke("run", {scratch.write("empty.toml", text)});
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, HasSubstr("empty.toml: the scenario is empty"));
  }
}

}  // namespace
}  // namespace popnetcod::test
