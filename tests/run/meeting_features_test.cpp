// Results that depend on two features at once.
#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string model(const std::string& name) { return fixture("model/" + name); }
Results run_case(const std::string& name, const Keys& keys = {}) {
  return run(keys, {.threads = 1}, Scenario(model(name + ".toml")));
}
Results run_preset(const std::string& name, const Keys& keys) { return run(keys, {.threads = 1}, Scenario(name)); }

// Four delays of 5 ms, and 1425 bytes at 10 Mbit/s and at 1 Gbit/s: 142 round trips start within 3 s.
TEST(OneTable, ClassesOfAClientShareAnInterestThatTakesARoundTrip) {
  for (const Keys& keys : {Keys{}, Keys{{"forwarding.retry_after", "10ms"}}, Keys{{"demand.b.start", "15ms"}},
                           Keys{{"coding", "on"}, {"protocol.data_overhead", "104"}}}) {
    const Results results = run_case("two-classes", keys);
    EXPECT_EQ(results["segments_completed"], 2 * 142);
    EXPECT_EQ(results["router_interests"], 142);
    EXPECT_DOUBLE_EQ(results["demands.b.delay_mean_ms"], 21.1514);
  }
}

TEST(OneTable, CodedAndPlainRequestsShareAlike) {
  const Results coded = run_case("open-coding");
  const Results plain = run_case("open-coding", {{"coding", "off"}});
  for (const char* key : {"router_interests", "goodput_mbps", "throughput_mbps", "delay_mean_ms"})
    EXPECT_NEAR(plain[key] / coded[key], 1, 0.01) << key;
}

// Each link can bring one answer in its round trip of 4.2 ms, however the copies interleave.
TEST(OneTable, CopiesOfARepeatedRequestDoNotMultiply) {
  Scratch scratch;
  const Results results =
      run_case("two-classes", {{"topology.file", scratch.write("net", "c1 r1\nc1 r2 100Mbps 2ms\nr1 p1\nr2 p1\n")},
                               {"forwarding.strategy", "multicast"}});
  EXPECT_LT(results["demands.a.segments_completed"], 3000 / 4.2 + 3000 / 6.2);
  EXPECT_GT(results["delay_mean_ms"], 4.2);
}

TEST(OneTable, ARetryTakesAnotherUplink) {
  for (const Keys& keys :
       {Keys{}, Keys{{"coding", "on"}, {"content.a.object_packets", "5"}}, Keys{{"forwarding.strategy", "asf"}}})
    EXPECT_EQ(run_case("two-uplinks", keys)["segments_completed"], 100);
  Scratch scratch;
  const Keys behind_a_router{{"topology.file", scratch.write("net", "c1 r0\nr0 r1\nr0 r2\nr1 p1\nr2 p1\n")},
                             {"events", "1s down r0 r1"}};
  EXPECT_THAT(run_case("two-uplinks", behind_a_router).notes, has_note("forwarding.reroute_after"));
}

// The link carries 10 * 1250 / 1355 Mbit/s of payload.
TEST(Rates, NoneExceedsTheLinkWhenARequestJoinsAnother) {
  const Results joined = run_case("open-goodput", {{"seed", "5"}});
  for (const char* key : {"goodput_mbps", "throughput_mbps", "demands.d.throughput_mbps"}) EXPECT_LT(joined[key], 9.23);
  const Results last_moment = run({{"topology.file", model("one.txt")},
                                   {"coding", "off"},
                                   {"policy", "lce-lru"},
                                   {"trace.file", model("two-rows.csv")},
                                   {"trace.pace", "timed"}});
  EXPECT_LT(last_moment["goodput_mbps"], 9.23);
  EXPECT_LT(last_moment["throughput_mbps"], 9.23);
}

// Four delays of 5 ms, and 1425 bytes at 1 Mbit/s and at 1 Gbit/s, make a round trip of 31.4114 ms.
TEST(Rates, ARequestThatJoinsLateCountsTheWholeRoundTrip) {
  Scratch scratch;
  const Results results = run({{"topology.file", scratch.write("net", "p1 r1 1Mbps 5ms\nr1 c1 1Gbps 5ms\n")},
                               {"coding", "off"},
                               {"policy", "no-cache"},
                               {"content.a.count", "1"},
                               {"demand.a.requests", "1"},
                               {"demand.b.requests", "1"},
                               {"demand.b.start", "31.4ms"}});
  EXPECT_NEAR(results["demands.b.throughput_mbps"], 10 / 31.4114, 1e-6);
}

TEST(Rates, AWarmUpThatFillsTheLinkDoesNotLowerThem) {
  const Results results = run({{"topology.file", model("one.txt")},
                               {"coding", "off"},
                               {"policy", "no-cache"},
                               {"content.a.object_packets", "100"},
                               {"protocol.interest_lifetime", "10s"},
                               {"demand.a.arrivals", "constant"},
                               {"demand.a.rate", "20"},
                               {"demand.a.order", "sequential"},
                               {"demand.a.requests", "5"},
                               {"demand.a.warm_up", "10"}});
  for (const char* key : {"throughput_mbps", "demands.a.throughput_mbps"})
    EXPECT_NEAR(results[key], 10 * 1250 / 1355.0, 0.02);
}

TEST(Classes, AFailedRequestKeepsItsDelaysAndIsNoLateAnswer) {
  const Results results = run({{"topology.file", model("one.txt")},
                               {"coding", "off"},
                               {"policy", "no-cache"},
                               {"content.a.object_packets", "1000"},
                               {"link.loss", "0.01"},
                               {"demand.a.requests", "1"},
                               {"demand.a.retransmit", "false"}});
  EXPECT_EQ(results["requests_failed"], 1);
  EXPECT_NEAR(results["delay_median_ms"], 21.15, 0.1);
  EXPECT_THAT(results.notes, Not(has_note("Interest lifetime")));
}

TEST(Classes, OneThatMeetsItsOwnTimeLimitSaysWhen) {
  const Results results = run({{"topology.file", model("one.txt")},
                               {"coding", "off"},
                               {"policy", "no-cache"},
                               {"content.a.object_packets", "100000"},
                               {"content.a.count", "1"},
                               {"demand.a.requests", "1"},
                               {"demand.b.arrivals", "constant"},
                               {"demand.b.rate", "1"},
                               {"demand.b.requests", "1"},
                               {"demand.b.start", "1s"}});
  EXPECT_THAT(results.notes, has_note("a class of demand stopped at its own time limit of 202 s"));
  EXPECT_THAT(results.notes, has_note("of 1 of 1 clients"));
}

TEST(Rerouting, AHomeThatOnlyTheClientHasLostGivesUpItsNames) {
  EXPECT_EQ(run_case("two-uplinks", {{"forwarding.strategy", "hash-routing"},
                                     {"forwarding.reroute_after", "100ms"}})["segments_completed"],
            100);
}

TEST(Notes, AKeyThatOnlyAttachedLinksUseHasAnEffect) {
  Scratch scratch;
  const Results results = run(
      one_object(1, 1) + Keys{{"topology.file", scratch.write("net", "a b 5Mbps 2ms\nb c 5Mbps 2ms\nc a 5Mbps 2ms\n")},
                              {"link.delay", "30ms"}});
  EXPECT_GT(results["delay_mean_ms"], 60);
  EXPECT_THAT(results.notes, Not(has_note("link.delay has no effect")));
}

TEST(Notes, PathsChangeWithTheCodingOnlyWhereARouterChoosesByName) {
  const auto notes = [](const std::string& more) {
    const Scratch scratch;
    return invoke("sweep --coding on,off --set time_limit=10ms " + more + " --out",
                  {scratch / "out", model("three-paths.toml")})
        .err;
  };
  EXPECT_THAT(notes(""), HasSubstr("the choice of paths"));
  EXPECT_THAT(notes("--set forwarding.node_strategies=r1=fewest-pending"), Not(HasSubstr("the choice of paths")));
}

TEST(Rates, AnUnfinishedFlowHasAThroughputAndNoGoodput) {
  const nlohmann::json results = invoke("run --json", {model("long-flow.toml")}).json();
  EXPECT_NEAR(results["throughput_mbps"], 27.5, 0.1);
  EXPECT_NEAR(results["throughput_mbps"], results["client_data_packets"].get<double>() * 0.01 / 30, 0.1);
  EXPECT_NEAR(results["demands"]["d"]["throughput_mbps"], results["throughput_mbps"], 1e-6);
  EXPECT_TRUE(results["goodput_mbps"].is_null());
  EXPECT_TRUE(results["request_hit_ratio"].is_null());
  EXPECT_THAT(results["notes"].dump(), Not(HasSubstr("link.queue")));
}

TEST(Rates, ThroughputLeavesOutIdleTimeAndTheWarmUp) {
  const Results results = run(chain(1) + one_object(1, 2) +
                              Keys{{"objects.warm_up", "1"}, {"objects.play_time", "9s"}, {"client.buffer", "9s"}});
  EXPECT_DOUBLE_EQ(results["throughput_mbps"], 10'000 / 4852.0);  // Hits, of 0.14 + 2.712 + 2 ms.
}

TEST(Classes, OneThatAbandonsItsRequestsEndsAtItsStop) {
  const Scratch scratch;
  const Exit run = invoke("run --json --tracers --set demand.e.abandon=true --set time_limit=33s --out",
                          {scratch / "out", model("stop.toml")});
  double last = 0;
  for (const auto& row : read_rows(scratch / "out/app-delays-trace.txt", '\t'))
    last = row.at("Node") == "c2" ? std::stod(row.at("Time")) : last;
  EXPECT_NEAR(last, 29.9, 0.1);
  EXPECT_EQ(run.json()["requests_failed"], 0);
}

// The open class asks for 10 s, and then has ten times that and 100 lifetimes.
TEST(Classes, EachHasItsOwnTimeLimit) {
  const Results results = run_case("dead-producer", {{"demand.b.requests", "1"}, {"demand.a.rate", "20"}});
  EXPECT_NEAR(results["simulated_seconds"], 210, 0.1);
  EXPECT_THAT(results.notes, has_note("stopped at its own time limit of 210 s"));
}

// Data takes 10.84 ms on the link, and the first is there after 15.4 ms.
TEST(Links, OneThatFailsLosesItsQueue) { EXPECT_EQ(run_case("down-link")["segments_completed"], 91); }

TEST(Links, WhatCountsIsTheArrivalOfTheLastBit) {
  const auto completed = [](const std::string& events) {
    return run_case("down-link", {{"demand.d.requests", "1"}, {"events", events}})["segments_completed"];
  };
  EXPECT_EQ(completed("15ms down r1 c1"), 0);
  EXPECT_EQ(completed("16ms down r1 c1"), 1);
  EXPECT_EQ(completed("2ms down r1 c1;15ms up r1 c1"), 1);
}

TEST(Links, AnEventAfterTheTimeLimitChangesNothing) {
  const Results plain = run_case("late-event");
  for (const char* events : {"99s down north hub", "19.5s down north hub"}) {
    const Results late = run_case("late-event", {{"events", events}, {"forwarding.reroute_after", "1s"}});
    EXPECT_NEAR(late["link_load_mean"], plain["link_load_mean"], events[0] == '9' ? 0 : 0.002);
  }
}

TEST(InOrder, WhatCouldGoWrongButDoesNotChangesNothing) {
  const Results plain = run_case("in-order");
  EXPECT_NEAR(plain["request_hit_ratio"], 0.507, 0.001);
  for (const Keys& keys :
       {Keys{{"link.loss", "1e-12"}}, Keys{{"link.queue", "7"}}, Keys{{"events", "10h down client1"}}})
    EXPECT_EQ(run_case("in-order", keys).digest, plain.digest) << keys[0].first;
}

TEST(InOrder, ARequestWaitsForTheOneBeforeWhateverIsLost) {
  const Scratch scratch;
  ASSERT_EQ(invoke("run --set link.loss=0.1 --threads 2 --period 100s --out", {scratch / "out", model("in-order.toml")})
                .status,
            0);
  std::map<double, double> requests;
  for (const auto& row : read_rows(scratch / "out/segments.csv"))
    requests[std::stod(row.at("start_seconds"))] = std::stod(row.at("end_seconds"));
  ASSERT_EQ(requests.size(), 3000);
  for (double last_end = 0; const auto& [start, end] : requests) {
    EXPECT_GE(start, last_end);
    EXPECT_LT(start, std::exchange(last_end, end) + 0.1);
  }
}

TEST(Comparisons, PlainNdnWithFewestPendingIsNotBehindWhereCodingHasNothingToGain) {
  const Keys shorter{{"content.f.object_packets", "5000"}};
  const Results plain =
      run_case("three-paths", shorter + Keys{{"coding", "off"}, {"forwarding.strategy", "fewest-pending"}});
  EXPECT_GE(plain["goodput_mbps"], run_case("three-paths", shorter)["goodput_mbps"]);
}

TEST(Comparisons, ASweepSaysWhatChangesAlongWithTheCoding) {
  const auto warnings = [](const std::string& flags) {
    const Scratch scratch;
    return invoke("sweep --coding on,off --set content.f.object_packets=50 " + flags + " --out",
                  {scratch / "out", model("three-paths.toml")})
        .err;
  };
  EXPECT_THAT(warnings(""), testing::AllOf(HasSubstr("strategy=fewest-pending"), Not(HasSubstr("PIT"))));
  EXPECT_THAT(warnings("--set forwarding.strategy=fewest-pending --set forwarding.retry_after=1h"),
              testing::AllOf(Not(HasSubstr("choice of paths")), HasSubstr("forwarding.pit=counted")));
  EXPECT_THAT(warnings("--set forwarding.retry_after=1h --set forwarding.pit=counted"), Not(HasSubstr("PIT")));
}

TEST(Comparisons, TheKindOfPitCanBeChosen) {
  const auto digest = [](const Keys& keys) {
    return run(keys + Keys{{"demand.readers.stop", "9s"}, {"demand.readers.rate", "200"}, {"link.loss", "0.02"}},
               {.threads = 1}, Scenario(fixture("ndnsim/zipf-tree.toml")))
        .digest;
  };
  EXPECT_EQ(digest({{"forwarding.retry_after", "1h"}, {"forwarding.pit", "counted"}}),
            digest({{"forwarding.retry_after", "0"}}));
  EXPECT_EQ(digest({{"forwarding.retry_after", "1h"}}),
            digest({{"forwarding.retry_after", "0"}, {"forwarding.pit", "nfd"}}));
  EXPECT_THAT(refusal([] { run_small({{"forwarding.pit", "nfd"}}); }),
              HasSubstr("forwarding.pit: NFD's PIT keeps one"));
}

TEST(HashRouting, AFailedHomesNamesGetNewHomes) {
  Scratch scratch;
  const Results results =
      run_case("two-uplinks", {{"topology.file", scratch.write("net", "c1 r1\nr1 r2\nr1 r3\nr2 r4\nr3 r4\nr4 p1\n")},
                               {"events", "1s down r2;6s up r2"},
                               {"forwarding.reroute_after", "100ms"},
                               {"demand.d.retransmit", "off"},
                               {"forwarding.strategy", "hash-routing"},
                               {"policy", "lce-lru"}});
  EXPECT_GE(results["segments_completed"], 99);  // One request can fall between the failure and the new routes.
}

// One packet in fifty is lost on the quick path, whose round trip is 13 ms against 84.
TEST(Asf, BearsAsManyTimeOutsAsItIsTold) {
  EXPECT_GT(run_case("asf-loss")["delay_mean_ms"], 40);
  EXPECT_LT(run_case("asf-loss", {{"asf.max_timeouts", "3"}})["delay_mean_ms"], 14);
}

TEST(Belady, WithBypassNothingBeatsIt) {
  const auto hits = [](const std::string& policy, const std::string& trace, const std::string& size) {
    return run_preset("single-cache",
                      {{"trace.file", model(trace)}, {"cache_size", size}, {"policy", policy}})["store_hits"];
  };
  EXPECT_EQ(hits("belady", "abab.txt", "1"), 0);
  EXPECT_EQ(hits("belady-bypass", "abab.txt", "1"), 3);
  for (const char* size : {"1", "10"}) {
    for (const char* policy : {"belady", "lookahead", "lce-tinylfu", "popcaching"})
      EXPECT_GE(hits("belady-bypass", "zipf.txt", size), hits(policy, "zipf.txt", size));
  }
}

TEST(Multicast, ACopyIsNoNewRequest) {
  for (const char* policy : {"belady", "lce-lfu", "lce-s3fifo"}) {
    const auto source_packets = [&](const std::string& strategy) {
      return run({{"topology.file", model("diamond.txt")},
                  {"trace.file", model("zipf.txt")},
                  {"coding", "off"},
                  {"policy", "no-cache"},
                  {"cache_size", "20"},
                  {"cache.node_policies", std::string("r3=") + policy},
                  {"forwarding.strategy", strategy}})["source_data_packets"];
    };
    EXPECT_EQ(source_packets("multicast"), source_packets("best-route")) << policy;
  }
}

// The counts are libCacheSim 0.3.5's.
TEST(S3Fifo, RoundsItsSmallQueueDown) {
  for (const auto& [size, hits] : {std::pair{"25", 1417}, {"39", 1586}, {"137", 2002}})
    EXPECT_EQ(
        run_preset("single-cache",
                   {{"trace.file", model("zipf.txt")}, {"cache_size", size}, {"policy", "lce-s3fifo"}})["store_hits"],
        hits);
}

TEST(Notes, NameKeysThatThisRunCannotUse) {
  const Keys keys{{"link.client_rate", "1Mbps"},
                  {"client.window", "3"},
                  {"client.adaptive_window", "on"},
                  {"prob.p", "0.5"},
                  {"asf.max_timeouts", "3"}};
  const Results results = run_case("open-goodput", keys);
  for (const auto& [key, value] : keys) EXPECT_THAT(results.notes, has_note(key + " has no effect"));
}

TEST(Notes, SpeakOfRepeatsOnlyIfClientsCanRepeat) {
  EXPECT_THAT(run_preset("butterfly", {{"link.loss", "0.05"}}).notes, Not(has_note("requests repeat")));
}

TEST(Tables, LeadWithTheRequestHitRatioUnlessTheWorkloadIsVideo) {
  const Scratch scratch;
  EXPECT_THAT(invoke("sweep tree --set objects.requests=50 --set objects.warm_up=0 --out", {scratch / "a"}).out,
              testing::ContainsRegex("policy +request hit %"));
  EXPECT_THAT(invoke("sweep --out", {scratch / "b", small_scenario()}).out, testing::ContainsRegex("policy +hit %"));
}

TEST(Notes, NameEventsThatTheRunDidNotReach) {
  const auto notes = [](const std::string& time) {
    return run_preset("relay", {{"object_packets", "100"}, {"events", time + " rate relay1 relay2 1Mbps"}}).notes;
  };
  EXPECT_THAT(notes("100s"), has_note("with 1 event still to come"));
  EXPECT_THAT(notes("10ms"), Not(has_note("still to come")));
}

}  // namespace
}  // namespace popnetcod::test
