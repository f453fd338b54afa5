#include <numeric>

#include "base/random.hpp"
#include "experiment/statistics.hpp"
#include "measure/metrics.hpp"
#include "support/backends.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

class Determinism : public OnEachBackend {};
INSTANTIATE_TEST_SUITE_P(Backends, Determinism, testing::ValuesIn(coding::backend_options()), OnEachBackend::name);

/// Without the costs, and without what only --payload counts.
Results::Values simulated_metrics(const Results& results) {
  Results::Values values(results.metrics.begin(),
                         std::ranges::find(results.metrics, "threads", &Results::Values::value_type::first));
  std::erase_if(values, [](const auto& value) { return value.first == "verified_generations"; });
  return values;
}

TEST_P(Determinism, ResultsDependOnNeitherBackEndNorPayload) {
  for (const Keys& keys : {Keys{{"policy", "lce-lru"}, {"link.loss", "0.01"}}, Keys{{"policy", "popnetcod"}},
                           Keys{{"policy", "lcd-fifo"}, {"coding", "off"}}}) {
    const Keys shorter = keys + Keys{{"video.segments", "1"},
                                     {"cache_size", "25"},
                                     {"protocol.packet_size", "100"},
                                     {"video.segment_duration", "30ms"},
                                     {"client.start_spread", "50ms"}};
    const Results reference = run_small(shorter, {"scalar", 1});
    for (const auto& [payload, gpu_work] : {std::pair{"off", "all"}, {"on", "all"}, {"on", "auto"}}) {
      const Results results = run_small(shorter + Keys{{"payload", payload}}, {GetParam().name, 2, {}, gpu_work});
      EXPECT_EQ(results.backend, GetParam().name);
      EXPECT_EQ(results.digest, reference.digest);
      EXPECT_EQ(simulated_metrics(results), simulated_metrics(reference));
      // 8 clients fetch 68 packets each: 3 generations, or 68 without coding.
      EXPECT_EQ(results["verified_generations"],
                payload == std::string("off") ? 0 : 8 * (keys[1 % keys.size()].first == "coding" ? 68 : 3));
    }
  }
}

TEST(Simulation, ResultsDependOnTheSeedButNotOnThreads) {
  const auto digest = [](const std::string& seed, std::size_t threads) {
    return run({{"video.segments", "1"},
                {"client.start_spread", "300ms"},
                {"policy", "lookahead"},
                {"cache_size", "300"},
                {"seed", seed}},
               {.threads = threads})
        .digest;
  };
  const std::string one_thread = digest("1", 1);
  EXPECT_EQ(digest("1", 2), one_thread);
  EXPECT_EQ(digest("1", 7), one_thread);
  EXPECT_NE(digest("2", 1), one_thread);
}

TEST(Simulation, TwoClientsInTurnGiveKMissesAndKHits) {
  const Results results =
      run(chain(1) + one_object(100, 1) + Keys{{"line.clients", "2"}, {"client.start_spread", "1000s"}});
  ASSERT_EQ(results["non_innovative_share"], 0);
  EXPECT_EQ(results["store_hits"], 100);
  EXPECT_EQ(results["router_interests"], 200);
  EXPECT_EQ(results["source_data_packets"], 100);
  EXPECT_EQ(results["source_load_reduction"], 0.5);
  EXPECT_EQ(results["transmissions"], 600);
}

// At 4 Mbit/s an Interest takes 0.14 ms and 1356 bytes 2.712 ms; at 20 Mbit/s a fifth of that; four delays of 1 ms.
TEST(Simulation, OnePacketTakesTheTimeWorkedOutByHand) {
  const Results results = run(chain(1) + one_object(1, 1));
  EXPECT_DOUBLE_EQ(results["delay_mean_ms"], 7.4224);
  EXPECT_DOUBLE_EQ(results["goodput_mbps"], 10'000 / 7422.4);
  EXPECT_DOUBLE_EQ(results["link_load_max"], 2.712 / 7.4224);
  EXPECT_DOUBLE_EQ(run(chain(1) + one_object(1, 1) + Keys{{"coding", "off"}})["delay_mean_ms"], 7.42);
}

TEST(Simulation, AnIdleNetworkCountsNothingAndHasNoMeans) {
  const Results results = run_small({{"client.start_spread", "100h"}, {"time_limit", "1ms"}});
  for (const auto& [key, value] : simulated_metrics(results)) {
    if (key == "segments_wanted" || key == "simulated_seconds") continue;
    const bool is_mean = measure::find_metric(key)->kind != measure::Metric::Kind::count &&
                         !key.starts_with("link_load") && key != "stall_seconds" && key != "quality_switches";
    EXPECT_TRUE(is_mean ? std::isnan(value) : value == 0) << key << " is " << value;
  }
}

TEST(Simulation, ALosslessRunHasNoTimeOuts) {
  for (const char* policy : {"no-cache", "popnetcod", "lce-lru", "lce-nolimit"})
    EXPECT_EQ(run_small({{"policy", policy}})["timeouts"], 0) << policy;
}

TEST(Simulation, AtFivePercentLossEveryDownloadEndsWithNothingOutstanding) {
  for (const char* policy : {"no-cache", "popnetcod", "lce-lru"}) {
    const Results results = run_small({{"policy", policy}, {"link.loss", "0.05"}, {"payload", "on"}});
    EXPECT_EQ(results["segments_completed"], 24) << policy;
    EXPECT_EQ(results["open_interests"], 0);
    EXPECT_NEAR(results["link_losses"] / results["transmissions"], 0.05, 0.01);
  }
}

TEST(Simulation, HopsAreTheDistanceAlsoAfterALoss) {
  const Results results = run(chain(4) + one_object(200, 1) + Keys{{"policy", "no-cache"}, {"link.loss", "0.05"}});
  EXPECT_GT(results["timeouts"], 0);
  EXPECT_EQ(results["hops_mean"], 5);
}

TEST(Simulation, StopsAtTheTimeLimitAndSaysWhatIsLeft) {
  const Results results = run_small({{"link.loss", "1"}, {"time_limit", "20s"}});
  EXPECT_EQ(results["simulated_seconds"], 20);
  EXPECT_THAT(results.notes, has_note("24 of 24 segments left"));
}

TEST(Simulation, AFewClientsOnVerySlowLinksGetTimeToFinish) {
  const Results results =
      run(chain(1) + Keys{{"link.rate", "10kbps"}, {"video.segments", "20"}, {"protocol.interest_lifetime", "30s"}});
  EXPECT_GT(results["simulated_seconds"], 2 * 3600);
  EXPECT_EQ(results["segments_completed"], 20);
}

TEST(Simulation, RandomSmallNetworksConservePacketsAndAgreeAcrossThreads) {
  const PolicyRegistry registry;
  Random random(1, Purpose::topology);
  const auto pick = [&](const std::vector<std::string>& values) { return values[random.below(values.size())]; };
  for (int trial = 0; trial < 40; ++trial) {
    Scratch scratch;
    std::string edges;
    for (std::size_t node = 1; node < 9; ++node) {
      for (std::size_t i = 0; i < 2; ++i)
        edges += "n" + std::to_string(node) + " n" + std::to_string(random.below(node)) + " " +
                 pick({"3Mbps", "50Mbps"}) + " " + pick({"0ms", "1ms", "30ms"}) + "\n";
    }
    const std::string& policy = registry.all()[random.below(trial % 2 == 0 ? 12 : registry.all().size())].name;
    const Keys keys{{"topology.file", scratch.write("net.txt", edges)},
                    {"policy", policy.starts_with("belady") ? "lce-lru" : policy},  // That needs a trace.

                    {"cache_size", pick({"1", "20", "500"})},
                    {"coding", pick({"on", "on", "off"})},
                    {"link.loss", pick({"0", "0.03"})},
                    {"link.queue", pick({"3", "100"})},
                    {"protocol.generation_size", pick({"2", "17", "256"})},
                    {"client.adaptive_window", pick({"on", "off"})},
                    {"protocol.sigma_reset", pick({"0", "500ms"})},
                    {"time_limit", pick({"auto", "auto", "600ms"})},
                    {"video.segments", "2"}};
    SCOPED_TRACE(testing::PrintToString(keys));
    const Results results = run_small(keys);
    EXPECT_EQ(results["transmissions"],
              results["deliveries"] + results["queue_drops"] + results["link_losses"] + results["packets_in_flight"]);
    EXPECT_TRUE(results["segments_completed"] == results["segments_wanted"] || results["simulated_seconds"] == 0.6);
    EXPECT_EQ(run_small(keys + Keys{{"payload", "on"}}, {.threads = 3}).digest, results.digest);
  }
}

TEST(Simulation, PoliciesMeetTheSameNetworkAndDemand) {
  scenario::Settings settings;
  const plan::Plan first(settings);
  settings.set("policy", "prob-random");
  const plan::Plan second(settings);
  EXPECT_EQ(first.contents.total_packets(), 540'500);
  EXPECT_EQ(first.network.links.back().model.rate, second.network.links.back().model.rate);
  const auto workload = [](const plan::Plan& plan) { return std::move(plan.demand.jobs(NodeId{60}).at(0).workload); };
  EXPECT_EQ(workload(first)->next_start({}), workload(second)->next_start({}));
  EXPECT_EQ(workload(first)->request({}).content, workload(second)->request({}).content);
}

TEST(Simulation, APolicyThatReleasesTooOftenIsStopped) {
  struct Careless final : CachePolicy {
    explicit Careless(RouterView& view) : router(view) {}
    void on_interest(const InterestArrival& interest) override {
      router.release(interest.name);
      router.release(interest.name);
    }
    bool should_store(const DataArrival& /*data*/) override { return false; }
    std::optional<Victim> choose_victim() override { return std::nullopt; }
    RouterView& router;
  };
  PolicyRegistry policies;
  policies.add({.name = "careless", .make = [](RouterView& router, const PolicyParameters&) {
                  return std::make_unique<Careless>(router);
                }});
  EXPECT_THAT([&] { run({{"policy", "careless"}}, {.threads = 1}, Scenario("butterfly", policies)); },
              testing::ThrowsMessage<std::logic_error>(testing::HasSubstr("policy careless held or released a slot")));
}

TEST(Simulation, TheWarmUpIsLeftOut) {
  const Results results = run(chain(1) + one_object(1, 5) + Keys{{"objects.warm_up", "2"}});
  EXPECT_EQ(results["router_interests"], 5);
  EXPECT_EQ(results["store_hit_rate"], 1);
  EXPECT_EQ(results["hops_mean"], 1);
}

TEST(Simulation, ATraceIsDealtOutInTurnWithItsSizes) {
  Scratch scratch;
  const Results results =
      run(chain(1) + Keys{{"line.clients", "2"},
                          {"coding", "off"},
                          {"trace.file", scratch.write("trace", "1 a 1250\n2 b 1251\n3 c 5000\n")}});
  EXPECT_EQ(results["segments_completed"], 3);
  EXPECT_EQ(results["client_data_packets"], 1 + 2 + 4);
}

TEST(Simulation, AnAdaptiveWindowFillsALongPathThatAFixedOneIsWarnedOf) {
  const Keys keys = chain(2) + one_object(8000, 1) + Keys{{"link.delay", "20ms"}};
  const Results fixed = run(keys);
  EXPECT_THAT(fixed.notes, has_note("the window of 8 Interests, not the network"));
  EXPECT_NEAR(fixed["goodput_mbps"], 8 * 0.01 / 0.1243, 0.01);
  EXPECT_GT(run(keys + Keys{{"client.adaptive_window", "on"}})["goodput_mbps"], 2.8);
  EXPECT_THAT(run_small({}).notes, testing::IsEmpty());
}

TEST(Simulation, CodingFillsBothOfAButterflyClientsLinks) {
  const auto goodput = [](const char* coding) {
    return run({{"coding", coding}}, {.threads = 1}, Scenario("butterfly"))["goodput_mbps"];
  };
  EXPECT_NEAR(goodput("on"), 2 * 5 * 1250 / 1455.0, 0.3);
  EXPECT_LT(goodput("off"), goodput("on"));
}

TEST(Simulation, RefusesWhatCannotFitAndStopsOnRequest) {
  EXPECT_THAT(refusal([] {
                run({{"layered.scale", "100"},
                     {"payload", "on"},
                     {"protocol.packet_size", "65536"},
                     {"policy", "lce-nolimit"},
                     {"video.segments", "50000"}});
              }),
              testing::HasSubstr("would need about"));
  EXPECT_THROW(run({}, {.on_progress = [](double) { return false; }}), Cancelled);
}

// t is 12.7062, 4.3027 and 2.0452 for 1, 2 and 29 degrees of freedom.
TEST(Statistics, IntervalsMatchTheTables) {
  const auto half_width = [](const std::vector<double>& samples) {
    return experiment::estimate(samples).half_width.value_or(-1);
  };
  std::vector<double> thirty(30);
  std::iota(thirty.begin(), thirty.end(), 1);  // Variance 77.5.
  EXPECT_EQ(half_width({5}), -1);
  EXPECT_NEAR(half_width({1, 3}), 12.7062, 1e-4);
  EXPECT_NEAR(half_width({2, 4, 9}), 4.3027 * std::sqrt(13.0 / 3), 1e-3);
  EXPECT_NEAR(half_width(thirty), 2.0452 * std::sqrt(77.5 / 30), 1e-3);
}

}  // namespace
}  // namespace popnetcod::test
