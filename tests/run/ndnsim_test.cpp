// ndnSIM's consumers, routes and examples.
#include <fmt/format.h>

#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

Results run_file(const fs::path& file, const Keys& keys = {}) { return run(keys, {.threads = 1}, Scenario(file)); }
Results run_example(const std::string& name, const Keys& keys = {}) {
  return run_file(source_file("scenarios/ndnsim/" + name + ".toml"), keys);
}
Results run_stock(const std::string& name, const Keys& keys = {}) {
  return run_file(fixture("ndnsim-stock/" + name + ".toml"), keys);
}

/// Each next hop as "NODE NEIGHBOUR COST".
std::vector<std::string> fibs_of(const std::string& file, const std::string& flags = {}) {
  const nlohmann::json facts = invoke("topology --routes --json " + flags, {file}).json();
  std::vector<std::string> hops;
  for (const nlohmann::json& route : facts.at("routes"))
    hops.push_back(fmt::format("{} {} {}", route["node"].get<std::string>(), route["neighbour"].get<std::string>(),
                               route["cost"].get<double>()));
  return hops;
}

TEST(Ndnsim, EveryFigureIsMet) {
  for (const auto& [folder, figures] : {std::pair{fixture("ndnsim"), 39}, {fixture("ndnsim-stock"), 51}}) {
    const Rows cases = read_rows(folder / "CASES.tsv", '\t');
    ASSERT_EQ(cases.size(), figures);
    std::map<std::string, Results> runs;
    for (const auto& row : cases) {
      const std::string& file = row.at("scenario");
      if (!runs.contains(file)) runs[file] = run_file(folder / file);
      EXPECT_NEAR(runs[file][row.at("key")], std::stod(row.at("ndnsim")), std::stod(row.at("tolerance")))
          << file << ": " << row.at("about");
    }
  }
}

TEST(Ndnsim, EveryExampleRunsAndUsesAllItsKeys) {
  std::size_t examples = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(source_file("scenarios/ndnsim"))) {
    if (entry.path().extension() != ".toml") continue;
    const Results results = run_file(entry.path());
    EXPECT_GT(results["segments_completed"], 0) << entry.path();
    EXPECT_THAT(results.notes, testing::Not(has_note("no effect"))) << entry.path();
    ++examples;
  }
  EXPECT_GE(examples, 18);
}

TEST(Ndnsim, ANodeCanHaveEveryRole) {
  // Each way, 32 and 1,066 bytes at 1 Gbit/s and 1 ms. The hidden links add 4 us and count for nothing else.
  const Results pair = run_example("simple-mpi", {{"time_limit", "1s"}});
  EXPECT_EQ(pair["segments_completed"], 200);
  EXPECT_NEAR(pair["delay_mean_ms"], 2 + 0.008784 + 0.004, 0.001);
  EXPECT_EQ(pair["transmissions"], 400);
  EXPECT_EQ(pair["deliveries"], 400);
  EXPECT_EQ(pair["hops_mean"], 1);

  const Results repeats = run_example("zipf-mandelbrot", {{"content.prefix.count", "1"}});
  EXPECT_EQ(repeats["source_data_packets"], 1);
  EXPECT_EQ(repeats["hops_median"], 0);
}

TEST(Ndnsim, RoutesFollowEachHelper) {
  using testing::IsSupersetOf;
  using testing::UnorderedElementsAre;
  EXPECT_THAT(fibs_of(fixture("ndnsim-stock/triangle.toml")),
              UnorderedElementsAre("c1 r1 3", "r1 r2 2", "r1 r3 3", "r2 p1 1", "r3 r2 2", "r3 r1 3"));
  EXPECT_THAT(fibs_of(fixture("ndnsim-stock/far-producer.toml")),  // Both sources lie behind c1's link; p2 is the last.
              UnorderedElementsAre("c1 r1 4", "r1 p1 1", "r1 r2 3", "r2 r1 2", "r2 r3 2", "r3 p2 1", "r3 r2 3"));
  const std::string triangles = source_file("scenarios/ndnsim/triangle-calculate-routes.toml");
  EXPECT_THAT(fibs_of(triangles), IsSupersetOf({"a1 c1 50", "a2 b2 51"}));
  EXPECT_THAT(fibs_of(triangles, "--set links.all.metric=1"), IsSupersetOf({"a1 c1 1", "a2 c2 1"}));
}

TEST(Ndnsim, RoutesByHandReplaceANodesOwnForOneContent) {
  const Keys detour{{"events", ""}, {"topology.routes", "r1 one r3 7"}};
  EXPECT_NEAR(run_stock("triangle", detour)["hops_mean"], 4, 1e-9);
  const Results split = run_example("congestion-alt-topo-plugin", {{"topology.routes", "near p4 detour 1"}});
  EXPECT_NEAR(split["demands.c4.delay_mean_ms"], 2 * 4 + 2 * 8.784 + 2 * 0.8784, 0.01);
  EXPECT_GT(split["demands.c2.delay_mean_ms"], 2 * 31);
  for (const auto& [route, cause] : {std::pair{"r1 one r3", "must have the form"},
                                     {"r1 two r3 1", "unknown content 'two'"},
                                     {"r9 one r3 1", "unknown node 'r9'"},
                                     {"r1 one p1 1", "no link joins"},
                                     {"r1 one c1 1", "forward nothing"},
                                     {"r1 one r3 1;r1 * r3 2", "an earlier item"},
                                     {"r1 one r3 1;r3 one r1 1", "no way from client 'c1'"}})
    EXPECT_THAT(refusal([&, own = route] { run_stock("triangle", {{"topology.routes", own}}); }), HasSubstr(cause));
}

// The source answers before the copy is back, and nothing is stored, so no PIT entry stops it.
TEST(Ndnsim, ACopyCannotCircleForEver) {
  Scratch scratch;
  const Results results =
      run(one_object(1, 1) +
          Keys{{"topology.file", scratch.write("ring.txt", "c1 r1 1ms\nr1 p1 1ms\nr1 r2 9ms\nr2 r3 9ms\nr3 r1 9ms\n")},
               {"topology.routes", "r1 * p1 1;r1 * r2 2;r2 * r3 1;r3 * r1 1"},
               {"forwarding.strategy", "multicast"},
               {"policy", "no-cache"}});
  EXPECT_EQ(results["segments_completed"], 1);
  EXPECT_EQ(results["source_data_packets"], 2);
}

TEST(Ndnsim, EachTimerAsksAgainAtItsOwnTime) {
  // The second of two Interests, sent at 110 ms, is lost. A round trip takes 57.568 ms, and the lifetime is 2 s.
  const Keys keys{{"events", "100ms down router producer;200ms up router producer"},
                  {"demand.consumer.start", "10ms"},
                  {"demand.consumer.requests", "2"}};
  // The stock timer finds it at the check at 350 ms, and the next slot is 100 ms later.
  for (const auto& [timer, wait] :
       {std::pair{"auto", 2000.0}, {"lifetime", 2000}, {"adaptive", 257.568}, {"ndnsim", 340}}) {
    const Results results = run_example("simple-with-link-failure", keys + Keys{{"client.timer", timer}});
    EXPECT_NEAR(results["delay_mean_ms"], 57.568 + wait / 2, 1e-6) << timer;
    EXPECT_EQ(results["client_interests"], 3);
  }
}

TEST(Ndnsim, TheMeanWaitIsOverAllPacketsOnAllLinks) {
  // Four Interests and four Data on one link of 1 Mbit/s. Each waits for those before it, as far as they have come.
  const Results results = run(chain(0) + one_object(4, 1) + Keys{{"coding", "off"}, {"link.client_rate", "1Mbps"}});
  EXPECT_NEAR(results["queue_delay_mean_ms"], (6 * 0.56 + 6 * (10.84 - 0.56)) / 8, 1e-9);
}

TEST(Ndnsim, AFilesQueuesAreHonoured) {
  Scratch scratch;
  const auto with_queue = [&](const std::string& queue, const Keys& keys = {}) {
    const std::string file = "router\nc1\nr1\np1\nlink\nr1 p1 1Mbps 1 10ms " + queue + "\nc1 r1 10Mbps 1 2ms 50\n";
    return run_stock("cbr-overload",
                     keys + Keys{{"topology.file", scratch.write("net.txt", file)}, {"time_limit", "9s"}});
  };
  const Keys red{{"link.queue_discipline", "red"}, {"red.gentle", "true"}, {"red.weight", "0.1"}};
  EXPECT_EQ(with_queue("ns3::RedQueue,QW=0.1").digest, with_queue("25", red).digest);
  EXPECT_LT(with_queue("ns3::RedQueue,QW=0.1")["queue_delay_mean_ms"], 0.8 * with_queue("25")["queue_delay_mean_ms"]);
  EXPECT_THAT(refusal([&] { with_queue("ns3::RedQueue,MinTh=20"); }),
              HasSubstr("from 'r1' to 'p1': red.min_threshold"));
  EXPECT_THAT(refusal([&] { with_queue("ns3::RedQueue,QW=2"); }), HasSubstr("net.txt:6: 'QW=2'"));
}

TEST(Ndnsim, RoutersInALoopDoNotKeepEachOtherAsking) {
  for (const char* coding : {"on", "fan-out", "lanes"}) {  // The last request starts within a second.
    const Results results = run_file(fixture("storm/scenario.toml"), {{"coding", coding}, {"time_limit", "10s"}});
    EXPECT_EQ(results["packets_in_flight"], 0) << coding;
    EXPECT_LT(results["simulated_seconds"], 10) << coding;
  }
}

/// Three clients fetch five objects of 50 packets each. All five hosts are routers too.
Results run_grid(const Keys& keys) {
  return run(Keys{{"topology.file", source_file("scenarios/ndnsim/grid.txt")},
                  {"time_limit", "60s"},
                  {"link.queue", "20"},
                  {"content.a.sources", "n22,n02"},
                  {"content.a.count", "10"},
                  {"content.a.object_packets", "50"},
                  {"demand.a.clients", "n00,n20,n11"},
                  {"demand.a.requests", "5"}} +
                 keys,
             {.threads = 1}, Scenario("ndnsim"));
}

TEST(Ndnsim, SmallStoresInALoopDoNotStarveCodedClients) {
  const Results results = run_grid({{"coding", "on"},
                                    {"cache_size", "30"},
                                    {"protocol.repair", "on"},
                                    {"topology.routes", "n01 a n11 1;n01 a n02 2;n11 a n01 1;n11 a n12 2"}});
  EXPECT_EQ(results["segments_completed"], 15);
}

TEST(Ndnsim, FanOutDoesNotFetchAgainAndAgainOverAFastLink) {
  for (const Keys& keys : {Keys{{"cache_size", "30"}}, Keys{{"forwarding.strategy", "multicast"}}}) {
    const Results results = run_grid(keys + Keys{{"coding", "fan-out"}});
    EXPECT_EQ(results["segments_completed"], 15);
    EXPECT_LT(results["source_data_packets"], 10 * 15 * 50);  // No more than once over each link.
  }
}

TEST(Ndnsim, GoodputLeavesOutWhatANodeServesItself) { EXPECT_LT(run_grid({})["goodput_mbps"], 4); }

TEST(Ndnsim, AFullQueueHasItsWholeWaitUpToTheTimeLimit) {
  Scratch scratch;
  // The link sends 117 packets a second, and is offered 200.
  const Exit exit = invoke(
      "run ndnsim --json --set time_limit=10s --set link.queue=100 --set content.a.count=10000 "
      "--set demand.a.order=sequential --set demand.a.arrivals=constant --set demand.a.rate=200 "
      "--set demand.a.retransmit=off --set protocol.data_overhead=42",
      {"--topology", scratch.write("net.txt", "c1 r1 1Gbps 1ms\nr1 p1 1Mbps 1ms\n"), "--out", scratch / "out"});
  const Rows queues = read_rows(scratch / "out/queues.csv");
  ASSERT_GT(queues.size(), 10);
  for (const auto& row : std::span(queues).last(5)) EXPECT_NEAR(std::stod(row.at("wait_ms")), 100 * 8.528, 9);
  EXPECT_LT(exit.json()["marks"], 10 * 117 + 100);
}

TEST(Ndnsim, TheExportHasNoHiddenNodes) {
  Scratch scratch;
  const Exit exit = invoke("topology --set link.queue_discipline=codel --export",
                           {scratch / "net.txt", source_file("scenarios/ndnsim/grid.toml")});
  EXPECT_THAT(exit.err, HasSubstr("the export leaves out link.queue_discipline"));
  const nlohmann::json facts = invoke("topology --json", {scratch / "net.txt"}).json();
  EXPECT_EQ(facts["nodes"], 9);
  EXPECT_EQ(facts["links"], 12);
}

TEST(Ndnsim, PconFillsThreeUnequalPathsAndItsReportShowsHow) {
  Scratch scratch;
  const Exit exit = invoke("run --json --out", {scratch / "out", source_file("scenarios/three-paths.toml")});
  const Rows series = read_rows(scratch / "out/timeseries.csv");
  double megabits = 0;
  for (const auto& row : std::span(series).subspan(series.size() - 21, 20)) {  // Once the split has settled.
    for (const std::string name : {"near", "middle", "far"})
      megabits += std::stod(row.at("demands." + name + ".useful_mbps")) / 20;
  }
  EXPECT_GT(megabits, 0.85 * 60 * 1024 / 1066);
  EXPECT_LE(megabits, 60.1 * 1024 / 1066);
  double marks = 0;
  for (const auto& row : read_rows(scratch / "out/queues.csv")) marks += std::stod(row.at("marks"));
  EXPECT_EQ(marks, exit.json()["marks"]);
  ASSERT_EQ(invoke("report", {scratch / "out"}).status, 0);
  for (const char* label : {"Useful payload", "Window (Interests)", "b to r1"})
    EXPECT_THAT(contents(scratch / "out/report.html"), HasSubstr(label));
}

// Each client has two links of 5 Mbit/s, and asks for the same object ten times. Only the first request needs them.
TEST(Ndnsim, HitsInAClientsOwnNodeRaiseNoRate) {
  const auto on_relay = [](const Keys& keys) {
    return run(Keys{{"topology.routing", "per-source"}, {"object_packets", "230"}} + keys, {.threads = 1},
               Scenario("relay"));
  };
  const Results once = on_relay({});
  const Results often = on_relay({{"objects.requests", "10"}});
  EXPECT_DOUBLE_EQ(often["goodput_mbps"], once["goodput_mbps"]);
  EXPECT_NEAR(often["throughput_mbps"] / once["throughput_mbps"], 1, 0.01);
  const Results partly = on_relay({{"objects.requests", "3"}, {"coding", "lanes"}, {"code.field", "2"}});
  for (const char* key : {"goodput_mbps", "throughput_mbps"}) EXPECT_LT(partly[key], 10) << key;
}

TEST(Ndnsim, TimeOutsInALoopAreBlamedOnTheLoop) {
  for (const Keys& keys : {Keys{{"coding", "off"}, {"topology.routing", "per-source"}},
                           Keys{{"coding", "lanes"}, {"topology.routing", "all"}}}) {
    const auto notes = [&](const Keys& more) {
      return run(keys + Keys{{"object_packets", "1000"}} + more, {.threads = 1}, Scenario("relay")).notes;
    };
    EXPECT_THAT(notes({}),
                testing::AllOf(has_note("--strategy best-route"), testing::Not(has_note("Interest lifetime"))));
    EXPECT_THAT(notes({{"forwarding.strategy", "best-route"}}), testing::Not(has_note("loop")));
    EXPECT_THAT(notes({{"topology.routers", "relay1"}}), has_note("so none of them forwards or stores"));
  }
}

}  // namespace
}  // namespace popnetcod::test
