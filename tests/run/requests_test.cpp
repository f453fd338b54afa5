// The request engine.
#include <fmt/format.h>

#include "popnetcod/experiments.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"
#include "workload/zipf.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

Results serve(const std::string& preset, const Keys& keys) {
  return run(Keys{{"engine", "requests"}} + keys, {}, Scenario(preset));
}

/// Skewed requests for 500 objects. Five of them are 300 kB, and the others up to 9 kB.
std::string sized_trace(Scratch& scratch, std::size_t requests = 20'000) {
  std::string trace = "time,id,size\n";
  for (std::uint64_t i = 0, state = 1; i < requests; ++i) {
    state = state * 48'271 % 2'147'483'647;
    const std::uint64_t id = 1 + state % (1 + (state >> 12U) % 500);
    trace += fmt::format("{},{},{}\n", i, id, id % 97 == 0 ? 300'000 : 1 + id * id * 7919 % 9000);
  }
  return scratch.write("sized.csv", trace);
}

/// Stores nothing, and writes down the milliseconds at which it is asked, and for which content.
struct Diary final : CachePolicy {
  Diary(RouterView& view, std::string& text) : router(view), entries(text) {}
  void on_interest(const InterestArrival& interest) override {
    entries += fmt::format("{}:{} ", router.now().time_since_epoch() / std::chrono::milliseconds(1),
                           router.parts(interest.name).content);
  }
  bool should_store(const DataArrival& /*data*/) override { return false; }
  std::optional<Victim> choose_victim() override { return std::nullopt; }

  RouterView& router;
  std::string& entries;
};

std::string order_of(const Keys& keys) {
  std::string entries;
  Registry parts;
  parts.policies.add({.name = "diary", .summary = "", .make = [&](RouterView& view, const PartParameters&) {
                        return std::make_unique<Diary>(view, entries);
                      }});
  run(Keys{{"engine", "requests"}, {"policy", "diary"}} + keys, {}, Scenario("single-cache", parts));
  return entries;
}

TEST(Requests, ACaseWorkedOutByHand) {
  Scratch scratch;
  // The edge has room for 300 bytes. The object b evicts a, and c passes the edge; the core keeps all.
  const std::string net = scratch.write("net.txt", "c1 edge 1Mbps 2ms\nedge core 1Mbps 3ms\ncore p1 1Mbps 5ms\n");
  const std::string trace = scratch.write("trace.csv", "id,size\na,200\na,200\nb,101\nc,301\nb,101\nc,301\na,200\n");
  const Exit exit = invoke("run single-cache --engine requests --cache-size 300B --set cache.core_size=1MB --json",
                           {"--topology", net, "--trace", trace, "--out", scratch / "out"});
  const nlohmann::json results = exit.json();
  EXPECT_DOUBLE_EQ(results["request_hit_ratio"], 4.0 / 7);
  EXPECT_DOUBLE_EQ(results["byte_hit_ratio"], 802.0 / 1404);
  EXPECT_DOUBLE_EQ(results["delay_mean_ms"], (3 * 20 + 2 * 4 + 2 * 10) / 7.0);
  EXPECT_DOUBLE_EQ(results["hops_mean"], (3 * 3 + 2 * 1 + 2 * 2) / 7.0);
  EXPECT_DOUBLE_EQ(results["edge_hit_rate"], 2.0 / 7);
  EXPECT_EQ(results["evicted_packets"], 2);
  for (const char* key : {"goodput_mbps", "transmissions", "timeouts", "link_load_max", "aggregation_rate"})
    EXPECT_FALSE(results.contains(key)) << key;
  const Rows links = read_rows(scratch / "out/links.csv");
  EXPECT_EQ(links.at(1).at("backward_bytes"), "1103");
  EXPECT_EQ(links.at(1).at("forward_packets"), "5");
  const Exit report = invoke("report", {scratch / "out"});
  EXPECT_EQ(report.status, 0);
  EXPECT_THAT(report.err, testing::Not(HasSubstr("corrected")));
  for (const char* figure : {"request_hit_ratio", "download_time"})
    EXPECT_TRUE(fs::exists(scratch / "out/figures/" + figure + ".csv")) << figure;
  EXPECT_EQ(invoke("run --json", {scratch / "out/scenario.toml"}).json()["digest"], results["digest"]);
}

TEST(Requests, ThePacketEngineHasTheSameByteHitRatioIfNothingIsEvicted) {
  Scratch scratch;
  const Keys keys{{"trace.file", scratch.write("trace.csv", "id,size\na,3000\nb,10\na,3000\nc,1251\nb,10\n")},
                  {"cache_size", "1MB"}};
  EXPECT_DOUBLE_EQ(run(keys, {}, Scenario("single-cache"))["byte_hit_ratio"], 3010.0 / 7271);
  EXPECT_DOUBLE_EQ(serve("single-cache", keys)["byte_hit_ratio"], 3010.0 / 7271);
}

// The figures are libCacheSim 0.3.5's.
TEST(Requests, HaveLibCacheSimsHitsWithSizes) {
  Scratch scratch;
  const std::string trace = sized_trace(scratch);
  for (const auto& [policy, hits, bytes] : std::initializer_list<std::tuple<const char*, int, double>>{
           {"lce-fifo", 3227, 0.118524093}, {"lce-sieve", 4709, 0.173242652}}) {
    const Results results = serve("single-cache", {{"trace.file", trace}, {"cache_size", "200kB"}, {"policy", policy}});
    EXPECT_EQ(results["store_hits"], hits) << policy;
    EXPECT_NEAR(results["byte_hit_ratio"], bytes, 1e-8) << policy;
  }
}

TEST(Requests, AgreeWithThePacketEngineUnderEveryPolicyThatIgnoresTime) {
  Scratch scratch;
  const std::string trace = sized_trace(scratch, 1500);
  const std::set<std::string> by_time{"popnetcod", "popnetcod-eager", "popcaching", "vip"};
  const PolicyRegistry policies;
  for (const PolicyInfo& policy : policies.all()) {
    if (by_time.contains(policy.name)) continue;
    const Scenario network(policy.name.starts_with("belady") ? "single-cache" : "tree");
    const Keys keys{{"trace.file", trace},
                    {"trace.pace", "in-order"},
                    {"trace.warm_up", "100"},
                    {"cache_size", "12"},
                    {"policy", policy.name}};
    const Results packets = run(keys, {.threads = 1}, network);
    const Results requests = run(keys + Keys{{"engine", "requests"}}, {}, network);
    for (const char* key : {"request_hit_ratio", "byte_hit_ratio", "edge_hit_rate", "store_hits", "router_interests",
                            "stored_packets", "evicted_packets", "hops_mean"})
      EXPECT_EQ(requests[key], packets[key]) << policy.name << ": " << key;
  }
}

TEST(Requests, EveryPolicyKeepsToAStoreInBytes) {
  Scratch scratch;
  const std::string trace = sized_trace(scratch, 3000);
  const PolicyRegistry policies;
  for (const PolicyInfo& policy : policies.all()) {
    if (policy.traits != nullptr || policy.capacity != PolicyInfo::Capacity::from_scenario) continue;
    const Results results = serve("tree", {{"trace.file", trace}, {"cache_size", "100kB"}, {"policy", policy.name}});
    EXPECT_GT(results["store_hits"], 0) << policy.name;
    EXPECT_LT(results["stored_packets"] - results["evicted_packets"], 15 * 50) << policy.name;  // Of 4.5 kB on average.
  }
}

TEST(Requests, ALargeObjectThatComesOnceDoesNotFlushARuleThatResistsScans) {
  Scratch scratch;
  std::string trace = "id,size\n";
  for (int round = 0; round < 40; ++round) {
    for (int hot = 0; hot < 50; ++hot) trace += fmt::format("{},1000\n", hot);
    if (round > 1) trace += fmt::format("{},90000\n", 100 + round);
  }
  const Keys keys{{"trace.file", scratch.write("scan.csv", trace)}, {"cache_size", "100kB"}};
  for (const char* policy : {"lce-tinylfu", "lce-s3fifo", "lookahead"})
    EXPECT_EQ(serve("single-cache", keys + Keys{{"policy", policy}})["store_hits"], 39 * 50) << policy;
}

TEST(Requests, SayWhatWouldOtherwisePassUnseen) {
  for (const auto& [keys, note] : std::initializer_list<std::pair<Keys, const char*>>{
           {{{"forwarding.strategy", "hash-routing"}, {"policy", "edge-lru"}}, "some can store far less"},
           {{{"forwarding.strategy", "nearest-replica"}, {"forwarding.node_strategies", "*=random"}}, "has no effect"},
           {{{"content.a.freshness", "1s"}}, "freshness goes by a clock"},
           {{{"cache.budget", "15000B"}}, "no router stored anything"},
           {{{"demand.a.stop", "1s"}, {"demand.a.warm_up", "100"}}, "ended within its warm-up"}}) {
    EXPECT_THAT(serve("tree", keys + Keys{{"objects.requests", "10"}}).notes, has_note(note));
    EXPECT_THAT(serve("tree", {{"objects.requests", "10"}}).notes, testing::Not(has_note(note)));
  }
}

// The figures are those of Icarus at commit 49af6ea.
TEST(Requests, LandWithinAPointOfIcarus) {
  using Row = std::tuple<const char*, const char*, double, double>;
  for (const auto& [strategy, policy, hit_ratio, delay] : {Row{"best-route", "lce-lru", 0.564, 5.87},
                                                           {"nearest-replica", "lce-lru", 0.643, 5.68},
                                                           {"nearest-replica", "lcd-lru", 0.728, 4.90},
                                                           {"hash-routing", "lce-lru", 0.945, 9.62},
                                                           {"hash-routing-asymmetric", "lce-lru", 0.951, 9.44},
                                                           {"hash-routing-multicast", "lce-lru", 0.945, 9.46}}) {
    const Results results = serve("tree", {{"forwarding.strategy", strategy}, {"policy", policy}});
    EXPECT_NEAR(results["request_hit_ratio"], hit_ratio, 0.01) << strategy << " " << policy;
    EXPECT_NEAR(results["delay_mean_ms"], delay, 0.1) << strategy << " " << policy;
  }
}

TEST(Requests, DataTakesEachKindOfHashRoutingsWayBack) {
  Scratch scratch;
  // The only store lies 4 ms aside from a way of 3 ms. The object is asked for twice.
  const Keys keys{{"topology.file", scratch.write("net.txt", "c1 r 1Mbps 1ms\nr p1 1Mbps 2ms\nr home 1Mbps 4ms\n")},
                  {"cache.node_sizes", "r=0"},
                  {"trace.file", scratch.write("trace.txt", "7\n7\n")}};
  const auto total_delay = [&](const char* strategy) {
    return 2 * serve("single-cache", keys + Keys{{"forwarding.strategy", strategy}})["delay_mean_ms"];
  };
  EXPECT_DOUBLE_EQ(total_delay("hash-routing"), (11 + 11) + 10);
  EXPECT_DOUBLE_EQ(total_delay("hash-routing-asymmetric"), (11 + 3) + (11 + 3));
  EXPECT_DOUBLE_EQ(total_delay("hash-routing-multicast"), (11 + 3) + 10);
}

TEST(Requests, TheNearestReplicaIsByDelayAndOffThePathToo) {
  Scratch scratch;
  // The clients ask in turn. The copy at a is 1 + 2 + 2 ms from c2, in more hops than the source, which is 1 + 9 ms
  // away.
  const std::string net =
      "c1 a 1Mbps 1ms\nc2 b 1Mbps 1ms\na m 1Mbps 2ms\nm b 1Mbps 2ms\na p1 1Mbps 9ms\nb p1 1Mbps 9ms\n";
  const Results results = serve("single-cache", {{"topology.file", scratch.write("net.txt", net)},
                                                 {"trace.file", scratch.write("trace.txt", "7\n7\n")},
                                                 {"forwarding.strategy", "nearest-replica"}});
  EXPECT_DOUBLE_EQ(results["delay_mean_ms"], (20 + 10) / 2.0);
  EXPECT_EQ(results["stored_packets"], 3);
}

TEST(Requests, ComeAtTheirOwnTimesOrTakeTurns) {
  Scratch scratch;
  const std::string trace = scratch.write("trace.csv", "time,id\n5,a\n5.25,b\n7,a\n");
  EXPECT_EQ(order_of({{"trace.file", trace}, {"line.clients", "2"}}), "0:0 1:1 2:0 ");
  EXPECT_EQ(order_of({{"trace.file", trace}, {"trace.pace", "timed"}}), "0:0 250:1 2000:0 ");
  const Keys closed{{"line.clients", "2"},
                    {"content.a.count", "100"},
                    {"demand.x.order", "sequential"},
                    {"demand.x.requests", "2"},
                    {"demand.x.start", "10ms"}};
  EXPECT_EQ(order_of(closed), "10:0 11:0 12:1 13:1 ");
  EXPECT_EQ(order_of(closed + Keys{{"time_limit", "12ms"}}), "10:0 11:0 ");
  const Keys open{{"demand.y.clients", "client1"},
                  {"demand.y.order", "sequential"},
                  {"demand.y.arrivals", "constant"},
                  {"demand.y.rate", "80"},
                  {"demand.y.stop", "30ms"}};
  EXPECT_EQ(order_of(closed + open), "0:0 10:0 11:0 12:1 12:1 13:1 25:2 ");
}

TEST(Requests, WhatNeedsPacketsIsRefusedWithItsKey) {
  for (const auto& [key, value] : Keys{{"workload", "video"},
                                       {"coding", "on"},
                                       {"payload", "on"},
                                       {"link.loss", "0.1"},
                                       {"links.l.loss", "0.1"},
                                       {"link.queue", "5"},
                                       {"link.queue_discipline", "red"},
                                       {"client.window", "2"},
                                       {"client.control", "aimd"},
                                       {"events", "1s down router1-1"},
                                       {"objects.play_time", "1s"},
                                       {"forwarding.strategy", "multicast"},
                                       {"forwarding.node_strategies", "r*=asf"},
                                       {"policy", "vip"}}) {
    const Exit exit = invoke("run tree --engine requests --set", {key + "=" + value});
    EXPECT_EQ(exit.status, 2) << key;
    EXPECT_THAT(exit.err, HasSubstr(key + ": the request engine cannot model this: "));
  }
  EXPECT_THAT(invoke("run tree --engine requests --set link.queue=5 --control aimd").err,
              HasSubstr("it also needs client.control="));
  EXPECT_THAT(invoke("run tree --engine requests --set protocol.interest_lifetime=1ms").err,
              HasSubstr("nothing expires"));
  EXPECT_THAT(invoke("run tree --strategy nearest-replica").err, HasSubstr("it needs --engine requests"));
}

TEST(Requests, ALongPacketRunThatCouldDoWithoutPacketsSaysSo) {
  const auto notes = [](const Keys& keys) {
    return run(keys + Keys{{"time_limit", "10ms"}}, {}, Scenario("tree")).notes;
  };
  const Keys many{{"objects.requests", "100000"}};
  EXPECT_THAT(notes(many), has_note("--engine requests"));
  EXPECT_THAT(notes({}), testing::Not(has_note("--engine requests")));
  EXPECT_THAT(notes(many + Keys{{"link.loss", "0.01"}}), testing::Not(has_note("--engine requests")));
}

TEST(Requests, TellTheirProgressAndCanBeStopped) {
  double last = 0;
  const auto go_half_way = [&](double done) {
    EXPECT_GE(done, std::exchange(last, done));
    return done < 0.5;
  };
  EXPECT_THROW(run({{"engine", "requests"}}, {.on_progress = go_half_way}, Scenario("tree")), Cancelled);
  EXPECT_LT(last, 0.55);
}

TEST(Requests, ABillionObjectsTakeLittleMemory) {
  const nlohmann::json results =
      invoke("run single-cache --engine requests --set objects.count=1000000000 --set objects.requests=200000 --json")
          .json();
  EXPECT_EQ(results["segments_completed"], 200'000);
  EXPECT_LT(results["peak_memory_mb"], 200);
}

TEST(Requests, ASweepMixesEnginesAndReadsItsTraceOnce) {
  Scratch scratch;
  const std::string trace = sized_trace(scratch, 2000);
  {
    Sweep sweep(Scenario("single-cache").set("trace.file", trace),
                {{"engine", {"packets", "requests"}}, {"cache_size", {"10", "20"}}}, scratch / "out", {}, {});
    scratch.write("sized.csv", "");
    EXPECT_THAT(sweep.finish(), testing::IsEmpty());
  }
  const Rows rows = read_rows(scratch / "out/results.csv");
  ASSERT_EQ(rows.size(), 4);
  EXPECT_EQ(rows[0].at("store_hits"), rows[1].at("store_hits"));
  EXPECT_NE(rows[0].at("store_hits"), rows[2].at("store_hits"));
  EXPECT_EQ(rows[1].at("transmissions"), "");
  EXPECT_EQ(invoke("report", {scratch / "out"}).status, 0);
}

TEST(Zipf, TheIntegralDrawsWhatTheWholeTableDoes) {
  for (const double exponent : {0.3, 0.9, 1.0, 1.4}) {
    const workload::Zipf whole(300'000, exponent, 2.5);
    const workload::Zipf head(300'000, exponent, 2.5, 20'000);
    Random one(1, Purpose::demand);
    Random other = one;
    std::size_t differences = 0;
    for (int i = 0; i < 20'000; ++i) differences += whole.draw(one) != head.draw(other) ? 1 : 0;
    EXPECT_LE(differences, 2) << exponent;  // A draw can fall within a rounding error of a boundary.
    EXPECT_NEAR(head.probability(250'000) / whole.probability(250'000), 1, 1e-6);
  }
}

}  // namespace
}  // namespace popnetcod::test
