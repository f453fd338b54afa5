// Contents, classes of clients, strategies, events and budgets, through whole runs.
#include <fmt/format.h>

#include "plan/plan.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

Keys plain_chain(std::size_t routers) { return chain(routers) + Keys{{"coding", "off"}}; }

std::vector<std::size_t> capacities(const Keys& keys) {
  scenario::Settings settings;
  for (const auto& [key, value] : keys) settings.set(key, value);
  const plan::Plan plan(settings);
  std::vector<std::size_t> sizes;
  for (const NodeId router : plan.network.select(scenario::Role::router))
    sizes.push_back(plan.stores[index(router)].capacity);
  return sizes;
}

TEST(AnyExperiment, HashRoutingAgreesWithIcarus) {
  EXPECT_NEAR(run({{"forwarding.strategy", "hash-routing"}}, {.threads = 1}, Scenario("tree"))["request_hit_ratio"],
              0.945, 0.015);
}

// A miss crosses client-A-B-C-B-source, and a hit client-A-B-C.
TEST(AnyExperiment, HashRoutingGoesByTheHomeAndStoresOnlyThere) {
  Scratch scratch;
  const Results results =
      run(one_object(1, 2) + Keys{{"topology.file", scratch.write("net", "client A\nA B\nB source\nB C\n")},
                                  {"policy", "lce-lru"},
                                  {"cache.node_sizes", "A=0;B=0"},
                                  {"forwarding.strategy", "hash-routing"}});
  EXPECT_EQ(results["transmissions"], 2 * (5 + 3));
  EXPECT_EQ(results["stored_packets"], 1);
}

TEST(AnyExperiment, ATraceInOrderHasOneClientsHits) {
  Scratch scratch;
  Random random(1, Purpose::demand);
  std::string trace = "id,size,user\n";
  for (int i = 0; i < 2000; ++i) {
    const std::uint64_t object = random.below(1 + random.below(60));
    trace += fmt::format("{},{},u{}\n", object, 1000 * (1 + object % 20), random.below(9));
  }
  const Keys keys =
      plain_chain(1) +
      Keys{{"trace.file", scratch.write("trace", trace)}, {"cache_size", "100"}, {"trace.warm_up", "101"}};
  const Results alone = run(keys);
  for (const char* column : {"", "user"}) {
    const Results many =
        run(keys + Keys{{"line.clients", "7"}, {"trace.pace", "in-order"}, {"trace.client_column", column}},
            {.threads = 2});
    EXPECT_EQ(many["store_hits"], alone["store_hits"]);
    EXPECT_EQ(many["segments_completed"], 1899);
  }
  EXPECT_THAT(run(keys + Keys{{"line.clients", "7"}}).notes, has_note("trace.pace=in-order"));
}

// The last request starts at 60 s / 4, and a hit takes 0.14 + 2.71 + 2 ms.
TEST(AnyExperiment, ATimedTraceKeepsItsTimes) {
  Scratch scratch;
  const Results results =
      run(plain_chain(1) + Keys{{"trace.file", scratch.write("trace", "time,id\n100,a\n100,a\n160,a\n")},
                                {"line.clients", "2"},
                                {"trace.pace", "timed"},
                                {"trace.speed", "4"}});
  EXPECT_DOUBLE_EQ(results["simulated_seconds"], 15.00485);
  EXPECT_EQ(results["aggregated_interests"], 1);
}

TEST(AnyExperiment, ABudgetIsSharedOutExactly) {
  const auto shares = [](const std::string& budget, const std::string& placement) {
    return capacities(chain(3) + one_object(400, 1) + Keys{{"cache.budget", budget}, {"cache.placement", placement}});
  };
  EXPECT_THAT(shares("100", "uniform"), testing::ElementsAre(34, 33, 33));
  EXPECT_THAT(shares("25%", "betweenness"), testing::ElementsAre(30, 40, 30));
  EXPECT_THAT(shares("125kB", "edge"), testing::ElementsAre(0, 0, 100));
  EXPECT_THAT(capacities(chain(2) + Keys{{"line.clients", "5"}, {"cache.budget", "80"}, {"cache.placement", "degree"}}),
              testing::ElementsAre(20, 60));
  EXPECT_THAT(capacities(chain(1) + Keys{{"cache_size", "2GB"}}), testing::ElementsAre(1'600'000));
}

// 1355 bytes at 0.8, 3.1 and again 0.8 Mbit/s for a second each, less the first round trip.
TEST(AnyExperiment, AClientsLinkFollowsItsTrace) {
  const Keys keys =
      plain_chain(1) + one_object(5000, 1) + Keys{{"link.client_rate_traces", hard_case("bandwidth.txt")}};
  for (const auto& [limit, megabits] : {std::pair{"1s", 0.8}, {"2s", 3.9}, {"3s", 4.7}})
    EXPECT_NEAR(run(keys + Keys{{"time_limit", limit}})["client_data_packets"], megabits * 1e6 / 8 / 1355, 3);
}

TEST(AnyExperiment, AnOverloadShedsRequestsAndSaysSo) {
  const Results results = run(plain_chain(1) + Keys{{"link.queue", "10"},
                                                    {"time_limit", "3s"},
                                                    {"content.c.count", "100000000"},
                                                    {"demand.d.order", "sequential"},
                                                    {"demand.d.arrivals", "constant"},
                                                    {"demand.d.rate", "100000"}});
  EXPECT_EQ(results["requests_started"], 300'000);
  EXPECT_NEAR(results["requests_started"] - results["requests_failed"] - results["segments_completed"], 200'000, 1);
  EXPECT_THAT(results.notes, has_note("overloads the network"));
}

TEST(AnyExperiment, WhatCannotWorkIsRefusedBeforeItRuns) {
  Scratch scratch;
  const Keys apart{{"topology.file", scratch.write("net", "c1 r1\nr1 p1\nc2 r2\nr2 p2\n")},
                   {"content.a.sources", "p1"},
                   {"content.b.sources", "p2"},
                   {"demand.d.requests", "1"}};
  for (const auto& [keys, message] : std::vector<std::pair<Keys, std::string>>{
           {{{"events", "1s down router1 ruter2"}}, "unknown node 'ruter2'; did you mean 'router2'?"},
           {{{"events", "1s down source1 router2"}}, "there is no link from 'source1' to 'router2'"},
           {{{"demand.d.start", "1s"}}, "demand.d.stop: the run would never end"},
           {{{"demand.d.arrivals", "poisson"}}, "need a `rate`"},
           {{{"demand.d.start", "2s"}, {"demand.d.stop", "2s"}}, "must be after the start"},
           {{{"content.news.count", "5"}, {"demand.d.content", "new"}}, "did you mean 'news'?"},
           {{{"cache.budget", "5%"}, {"cache.edge_size", "4"}}, "give one or the other"},
           {{{"forwarding.node_strategies", "router1=hash-routing"}}, "needs all nodes to agree"},
           {{{"trace.file", scratch.write("trace", "a\nb\n")}, {"trace.pace", "timed"}}, "the trace has no times"},
           {apart, "there are several, so name one of a, b"},
           {apart + Keys{{"demand.d.content", "a"}}, "client 'c2' has no route to a source of [content.a]"}}) {
    EXPECT_THAT(refusal([&given = keys] { capacities(chain(2) + given); }), HasSubstr(message));
  }
}

TEST(AnyExperiment, LeavesLinksDelaysAndEventsInItsFolder) {
  const Scratch scratch;
  const Exit run = invoke("run --json --tracers --out", {scratch / "out", fixture("ndnsim/outage.toml")});
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_EQ(run.json()["demands"]["patient"]["segments_completed"], 400);
  int packets = 0;
  int drops = 0;
  for (const auto& link : read_rows(scratch / "out/links.csv")) {
    packets += std::stoi(link.at("forward_packets")) + std::stoi(link.at("backward_packets"));
    drops += std::stoi(link.at("forward_drops")) + std::stoi(link.at("backward_drops"));
  }
  EXPECT_EQ(run.json()["transmissions"], packets);
  EXPECT_EQ(run.json()["link_losses"], drops);
  double patient_delays = 0;
  for (const auto& row : read_rows(scratch / "out/app-delays-trace.txt", '\t'))
    patient_delays += row.at("AppId") == "1" && row.at("Type") == "FullDelay" ? std::stod(row.at("DelayS")) : 0;
  EXPECT_NEAR(1000 * patient_delays / 400, 461.019, 4.6);
  ASSERT_EQ(invoke("report", {scratch / "out"}).status, 0);
  EXPECT_THAT(contents(scratch / "out/figures/traffic.gp"), HasSubstr("set label \"down r1 r2\" at 4.02,"));
}

TEST(AnyExperiment, ASweepVariesANamedTableAndKeepsItsFolderApart) {
  const Scratch scratch;
  const Arguments rest{scratch / "out", fixture("ndnsim/line.toml")};
  ASSERT_EQ(invoke("sweep --set demand.reader.rate=50,100 --out", rest).status, 0);
  EXPECT_EQ(read_rows(scratch / "out/results.csv").at(1).at("demands.reader.requests_started"), "1000");
  EXPECT_EQ(invoke("report", {scratch / "out"}).status, 0);
  EXPECT_THAT(invoke("sweep --set demand.reader.rate=50,100 --set demand.more.requests=1 --out", rest).err,
              HasSubstr("it has no table [demand.more]"));
}

}  // namespace
}  // namespace popnetcod::test
