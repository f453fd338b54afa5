// Fan-out, lanes, repair and redundancy. The laws try them together with every other feature.
#include <fmt/format.h>

#include "base/units.hpp"
#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr std::array all_protocols{"off", "on", "fan-out", "lanes"};

Results run_relay(const Keys& keys, const RunOptions& options = {.threads = 1}) {
  return run(keys, options, Scenario("relay"));
}

/// Of 4 Mbit/s and 1 ms. There is no router, so any policy but the default would draw a note.
Keys one_link() { return chain(0) + Keys{{"policy", "popnetcod"}}; }

TEST(MaxFlow, OfTheButterflyIsTwoLinks) {
  EXPECT_EQ(invoke("topology relay --json").json()["max_flow_mbps"],
            (nlohmann::json{{"client1", 10}, {"client2", 10}}));
  EXPECT_THAT(invoke("topology relay").out, testing::ContainsRegex("max-flow of client2 +10Mbps"));
}

// The paths by a and by b share m's link to the source, and a can also go its own way.
TEST(MaxFlow, IsTheNarrowestCutAndPassesNoOtherClient) {
  Scratch scratch;
  const std::string network =
      scratch.write("net", "p1 m 3Mbps\nm a 9Mbps\nm b 9Mbps\na c1 2.5Mbps\nb c1 4Mbps\np2 c2 7Mbps\nc2 b 1Mbps\n");
  EXPECT_EQ(invoke("topology --json --sources p* --clients c*", {network}).json()["max_flow_mbps"],
            (nlohmann::json{{"c1", 3}, {"c2", 8}}));
}

TEST(FanOut, ReachesMaxFlowWhereOnlyMixingCan) {
  const double bound = 10 * 1250.0 / 1455;
  const Results mixed = run_relay({{"coding", "fan-out"}});
  EXPECT_GT(mixed["goodput_mbps"], 0.93 * bound);
  EXPECT_LT(mixed["goodput_mbps"], bound);
  // Without mixing, the shared link gives each client half: 7.5 Mbit/s in all.
  EXPECT_NEAR(run_relay({})["goodput_mbps"], 0.75 * bound, 0.1);
  EXPECT_NEAR(run_relay({{"coding", "lanes"}})["goodput_mbps"], 7.5 * 1250 / 1359, 0.1);
}

TEST(FanOut, NearsTheMaxFlowsThatRandomNetworksState) {
  for (const auto& [name, least] : {std::pair{"flat1.txt", 0.95}, {"layered1.txt", 0.8}}) {
    const fs::path file = source_file("../shared/networks") / name;
    if (!fs::exists(file)) GTEST_SKIP() << "../shared/networks is absent";
    const nlohmann::json flows =
        invoke("topology --json --sources source* --clients client*", {file}).json()["max_flow_mbps"];
    double mean = 0;
    for (const auto& flow : flows.items()) {
      EXPECT_THAT(contents(file), HasSubstr(fmt::format("max-flow {} {}Mbps", flow.key(), flow.value().get<double>())));
      mean += share(flow.value().get<double>(), flows.size());
    }
    const Results results = run({{"topology.file", file},
                                 {"topology.sources", "source*"},
                                 {"topology.clients", "client*"},
                                 {"coding", "fan-out"}},
                                {.threads = 1}, Scenario("butterfly"));
    EXPECT_GT(results["goodput_mbps"], least * mean * 1250 / 1455) << name;
  }
}

TEST(FanOut, FetchesNothingAheadThatNoStoreWouldTake) {
  const Keys no_store{{"policy", "no-cache"}, {"object_packets", "1000"}};
  EXPECT_EQ(run_relay(no_store + Keys{{"coding", "fan-out"}})["source_data_packets"],
            run_relay(no_store)["source_data_packets"]);
}

// The first Interest takes 74 bytes' time, then 10 packets of 1359 bytes follow each other.
TEST(Lanes, ChargeTheIdAndNoVector) {
  EXPECT_NEAR(run(one_link() + one_object(10, 1) + Keys{{"coding", "lanes"}})["download_time_mean_ms"],
              2 + 0.148 + 10 * 2.718, 1e-9);
}

TEST(Lanes, BringNoUselessPacketsWhereNetCodNdnDoes) {
  const Keys keys{{"policy", "lce-lru"}};
  EXPECT_GT(run_small(keys)["non_innovative_share"], 0.02);
  EXPECT_LT(run_small(keys + Keys{{"coding", "lanes"}})["non_innovative_share"], 0.002);
}

// Two random vectors of two coefficients are dependent once in 257 times. The router then has two ids and cannot make
// a third, which it must fetch; the payload shows that it does.
TEST(Lanes, ASingularSetIsFoundAndServesOnlyItsIds) {
  const Results results = run(chain(1) + Keys{{"coding", "lanes"},
                                              {"payload", "on"},
                                              {"protocol.packet_size", "16"},
                                              {"content.a.count", "20000"},
                                              {"content.a.object_packets", "2"},
                                              {"demand.d.order", "sequential"}});
  EXPECT_EQ(results["verified_generations"], 20'000);
  EXPECT_NEAR(results["client_data_packets"] - 40'000, 20'000 / 257.0, 30);
  EXPECT_EQ(results["source_data_packets"], results["client_data_packets"]);
}

TEST(Lanes, AFullStoreMakesIdsThatItHasNeverSeen) {
  Scratch scratch;
  const Keys keys{{"topology.file", scratch.write("net", "p1 r1\np2 r1\nr1 c1\nr1 c2\np3 c2 1Mbps\n")},
                  {"coding", "lanes"},
                  {"policy", "lce-lru"},
                  {"payload", "on"},
                  {"content.a.count", "1"},
                  {"content.a.object_packets", "40"},
                  {"demand.first.clients", "c1"},
                  {"demand.first.requests", "1"},
                  {"demand.later.clients", "c2"},
                  {"demand.later.requests", "1"},
                  {"demand.later.start", "1s"},
                  {"events", "500ms down p1;500ms down p2"},
                  {"forwarding.reroute_after", "0"}};
  const Results results = run(keys);
  EXPECT_EQ(results["verified_generations"], 2);
  EXPECT_GT(results["store_hits"], 30);
  EXPECT_EQ(results["timeouts"] + results["nacks"], 0);
}

TEST(Lanes, OneThatIsCutOffIsLeftAloneWithoutRerouting) {
  Scratch scratch;
  const Results results =
      run(one_object(2000, 1) + Keys{{"topology.file", scratch.write("net", "p1 r1\np2 r1\nr1 c1\n")},
                                     {"coding", "lanes"},
                                     {"events", "0s down p2"},
                                     {"time_limit", "20s"}});
  EXPECT_EQ(results["segments_completed"], 1);
}

// The Interest is lost. A probe goes after 10 ms; it, its reply and the new Interest take 1.14 ms each, and the Data
// of 1359 bytes 3.718 ms.
TEST(Repair, AProbeFindsALossThatNoDataFollows) {
  const Keys keys =
      one_link() + one_object(1, 1) + Keys{{"coding", "off"}, {"events", "0s down client1;2ms up client1"}};
  const Results repaired = run(keys + Keys{{"protocol.repair", "true"}});
  EXPECT_NEAR(repaired["download_time_mean_ms"], 10 + 3 * 1.14 + 3.718, 1e-9);
  EXPECT_EQ(repaired["repairs"], 1);
  EXPECT_EQ(repaired["timeouts"], 0);
  EXPECT_NEAR(run(keys)["download_time_mean_ms"], 1000 + 1.14 + 3.71, 1e-9);
}

TEST(Repair, ARouterMendsItsOwnLinkAndTheClientNeverKnows) {
  for (const char* coding : all_protocols) {
    const Results results =
        run(chain(1) + one_object(8, 1) +
            Keys{{"coding", coding}, {"protocol.repair", "true"}, {"events", "0s down source1;5ms up source1"}});
    EXPECT_EQ(results["repairs"], 8) << coding;
    EXPECT_EQ(results["router_interests"], 8) << coding;
    EXPECT_LT(results["download_time_mean_ms"], 50) << coding;
  }
}

TEST(Repair, KeepsTheGoodputThatALinkLeavesAndCostsLittleWithoutLoss) {
  for (const char* coding : all_protocols) {
    const Keys keys = one_link() + one_object(5000, 1) + Keys{{"coding", coding}};
    const Keys repair{{"protocol.repair", "true"}};
    const Keys loss{{"link.loss", "0.05"}};
    const double whole = run(keys)["goodput_mbps"];
    EXPECT_GT(run(keys + repair)["goodput_mbps"], 0.99 * whole) << coding;
    EXPECT_NEAR(run(keys + repair + loss)["goodput_mbps"], 0.95 * whole, 0.015 * whole) << coding;
    EXPECT_THAT(run(keys + loss).notes, has_note("protocol.repair")) << coding;
    EXPECT_THAT(run(keys + repair + loss).notes, testing::IsEmpty()) << coding;
  }
}

TEST(Repair, WarnsThatItIsNoCongestionControl) {
  const Keys keys = chain(1) + one_object(500, 1) + Keys{{"protocol.repair", "true"}, {"client.window", "40"}};
  EXPECT_THAT(run(keys + Keys{{"link.queue", "4"}}).notes, has_note("no congestion control"));
  EXPECT_THAT(run(keys).notes, Not(has_note("no congestion control")));
}

TEST(Redundancy, SparesSaveTheRoundTripThatALossWouldCost) {
  const Keys far = one_link() + one_object(16, 500) +
                   Keys{{"link.client_rate", "100Mbps"},
                        {"link.delay", "50ms"},
                        {"client.window", "32"},
                        {"protocol.repair", "true"}};
  const Keys loss{{"link.loss", "0.05"}};
  const double plain = run(far + loss + Keys{{"coding", "off"}})["download_time_mean_ms"];
  for (const char* coding : {"on", "fan-out", "lanes"}) {
    const Keys spares{{"coding", coding}, {"client.redundancy", "auto"}};
    EXPECT_LT(run(far + loss + spares)["download_time_mean_ms"], 0.65 * plain) << coding;
    EXPECT_NEAR(run(far + spares)["source_data_packets"], 16 * 500, 10) << coding;
  }
}

TEST(Redundancy, AShareIsOfWhatTheLastGenerationLacks) {
  const Keys keys =
      one_link() + Keys{{"client.window", "64"}, {"client.redundancy", "0.25"}, {"protocol.generation_size", "10"}};
  EXPECT_EQ(run(keys + one_object(30, 1))["source_data_packets"], 33);
}

TEST(Redundancy, SparesNeverServeTheNextRequest) {
  const Keys keys = one_link() + one_object(4, 50) +
                    Keys{{"link.delay", "50ms"}, {"client.window", "32"}, {"client.redundancy", "1"}};
  for (const char* coding : {"on", "lanes"}) {
    const Results results = run(keys + Keys{{"coding", coding}});
    EXPECT_GT(results["download_time_mean_ms"], 100) << coding;
    EXPECT_NEAR(results["non_innovative_share"], 0.5, 0.01) << coding;
  }
}

TEST(Protocols, WarnOfWhatHoldsThemBack) {
  const auto notes = [](const Keys& keys) { return run_relay(Keys{{"object_packets", "3000"}} + keys).notes; };
  EXPECT_THAT(notes({{"coding", "fan-out"}}), testing::IsEmpty());
  EXPECT_THAT(notes({{"coding", "fan-out"}, {"cache_size", "1"}}), has_note("keep what they fetch"));
  EXPECT_THAT(notes({{"coding", "lanes"}, {"forwarding.strategy", "multicast"}}), has_note("sends copies"));
  EXPECT_THAT(notes({{"forwarding.pit_size", "4"}}), has_note("forwarding.pit_size"));
  EXPECT_THAT(notes({{"link.loss", "0.05"}}), testing::Contains(testing::ContainsRegex("clients spent [89][0-9] %")));
  EXPECT_THAT(notes({{"link.loss", "1"}, {"time_limit", "5s"}}), has_note("no Data reached any client"));
}

TEST(Protocols, RefuseWhatMakesNoSense) {
  EXPECT_THAT(refusal([] { run_relay({{"coding", "off"}, {"client.redundancy", "auto"}}); }),
              HasSubstr("it needs coding"));
  EXPECT_THAT(refusal([] { run_relay({{"coding", "lanes"}, {"forwarding.strategy", "hash-routing"}}); }),
              HasSubstr("to a router first"));
  EXPECT_THAT(refusal([] { run_relay({{"coding", "fanout"}}); }), HasSubstr("fan-out"));
}

TEST(Protocols, HaveOneDigestAndRightBytesOnEveryBackEnd) {
  for (const char* coding : {"fan-out", "lanes"}) {
    const Keys keys{{"coding", coding},
                    {"object_packets", "60"},
                    {"protocol.generation_size", "12"},
                    {"protocol.packet_size", "64"},
                    {"link.loss", "0.05"},
                    {"protocol.repair", "true"},
                    {"client.redundancy", "0.3"},
                    {"client.start_spread", "20ms"}};
    const std::string digest = run_relay(keys).digest;
    for (const char* backend : {"scalar", "isal", "cuda-emulated"}) {
      const Results results =
          run_relay(keys + Keys{{"payload", "on"}}, {backend, 2, {}, backend[0] == 'c' ? "all" : "auto"});
      EXPECT_EQ(results.digest, digest) << coding << " on " << backend;
      EXPECT_EQ(results["verified_generations"], 10);
    }
  }
}

}  // namespace
}  // namespace popnetcod::test
