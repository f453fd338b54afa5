// What each metric must be away from the paper's scenario: under loss, long delay and tiny queues.
#include "support/program.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

Keys twenty_ids() {
  return {{"topology.generator", "line"},
          {"policy", "lce-lru"},
          {"client.start_spread", "0"},
          {"trace.file", hard_case("twenty.txt")}};
}

std::vector<Keys> hard_networks() {
  return {{{"link.loss", "0.1"}}, {{"link.delay", "300ms"}}, {{"link.queue", "1"}}, {{"link.rate", "50kbps"}}};
}

// Four delays of 300 ms, and 3.42 ms on the wires.
TEST(Delay, RunsFromTheFirstInterestThroughTimeOuts) {
  for (const char* coding : {"on", "off"}) {
    const Results far =
        run(twenty_ids() + Keys{{"coding", coding}, {"link.delay", "300ms"}, {"link.client_rate_deviation", "0"}});
    EXPECT_NEAR(far["delay_mean_ms"], 1203.42, 0.01);
    EXPECT_EQ(far["hops_mean"], 2);
    EXPECT_EQ(far["hit_rate"], 0.5);
    EXPECT_THAT(far.notes, has_note("exceeds the Interest lifetime"));
  }
}

// With a window of one, a download's time is the sum of its packets' delays.
TEST(Delay, AddsUpToTheDownloadsTime) {
  for (const Keys& network : hard_networks()) {
    for (const Keys& form : {Keys{{"coding", "off"}}, Keys{{"coding", "on"}}}) {
      const Results results = run(chain(2) + one_object(30, 1) + network + form +
                                  Keys{{"client.window", "1"}, {"policy", "no-cache"}, {"link.rate", "50kbps"}});
      EXPECT_NEAR(results["delay_mean_ms"] * 30, 30 * 10 / results["goodput_mbps"], 0.01)
          << network[0].first << form[0].second;
    }
  }
}

TEST(Delay, OfOnePacketObjectsIsTheirDownloadTime) {
  Scratch scratch;
  const Exit run =
      invoke("run --set topology.generator=line --coding off --start-spread 0 --set link.loss=0.1 --json --out",
             {scratch / "out", "--policy", "lce-lru", "--trace", hard_case("twenty.txt")});
  double seconds = 0;
  for (const auto& row : read_rows(scratch / "out/segments.csv"))
    seconds += std::stod(row.at("end_seconds")) - std::stod(row.at("start_seconds"));
  EXPECT_GT(seconds, 5);
  EXPECT_NEAR(run.json()["delay_mean_ms"], 1000 * seconds / 20, 1e-6);
}

TEST(RequestHitRatio, IsZeroForIdsThatNeverRepeatWhateverTheNetworkDoes) {
  for (const Keys& network : hard_networks()) {
    for (const char* policy : {"popnetcod", "lce-lru", "lcd-sieve", "lookahead"}) {
      for (const Keys& form : {Keys{{"coding", "off"}}, Keys{{"coding", "off"}, {"object_packets", "12"}},
                               Keys{{"object_packets", "12"}, {"trace.warm_up", "5"}}}) {
        const Results results = run(twenty_ids() + network + form + Keys{{"policy", policy}, {"line.routers", "2"}});
        SCOPED_TRACE(testing::PrintToString(network + form) + policy);
        EXPECT_EQ(results["segments_completed"], results["segments_wanted"]);
        EXPECT_EQ(results["request_hit_ratio"], 0);
        EXPECT_GT(results["delay_mean_ms"], 6);
      }
    }
  }
}

TEST(RequestHitRatio, CountsEveryRepeatOfAStoredObjectWhateverTheNetworkDoes) {
  for (const Keys& network : hard_networks()) {
    for (const char* coding : {"on", "off"}) {
      // The pauses let a source's late duplicates arrive before the next request could use one.
      const Keys keys = chain(1) + one_object(12, 10) + network +
                        Keys{{"coding", coding}, {"objects.play_time", "9s"}, {"client.buffer", "9s"}};
      EXPECT_EQ(run(keys)["request_hit_ratio"], 0.9) << network[0].first << coding;
      EXPECT_EQ(run(keys + Keys{{"objects.warm_up", "1"}})["request_hit_ratio"], 1) << network[0].first << coding;
    }
  }
}

TEST(StartUpDelay, IsTheFirstRequestsAlsoWithAWarmUp) {
  const Keys keys = chain(1) + one_object(1, 3) + Keys{{"objects.play_time", "1s"}};
  EXPECT_DOUBLE_EQ(run(keys + Keys{{"objects.warm_up", "2"}})["startup_delay_seconds"], 0.0074224);
  EXPECT_DOUBLE_EQ(run(keys)["startup_delay_seconds"], 0.0074224);
}

TEST(Warnings, NameQueuesThatOutlastTheLifetime) {
  EXPECT_THAT(run(chain(1) + one_object(50, 1) + Keys{{"link.rate", "50kbps"}}).notes, has_note("through the queues"));
  EXPECT_THAT(run(chain(1) + one_object(50, 1) + Keys{{"link.loss", "0.1"}}).notes,
              testing::ElementsAre(testing::HasSubstr("protocol.repair")));
}

TEST(Warnings, NameBothTrapsOfSigmaReset) {
  const auto notes = [](const std::string& reset) {
    return run({{"coding", "on"},
                {"policy", "lce-random"},
                {"object_packets", "20"},
                {"cache_size", "2000"},
                {"objects.requests", "1000"},
                {"objects.warm_up", "0"},
                {"protocol.sigma_reset", reset}},
               {.threads = 1}, Scenario("single-cache"))
        .notes;
  };
  EXPECT_THAT(notes("0"), has_note("serves each face only once"));
  EXPECT_THAT(notes("6ms"), has_note("below the round trip"));
  EXPECT_THAT(notes("100ms"), testing::IsEmpty());
}

TEST(Warnings, SayThatSeveralClientsLoseATracesOrder) {
  EXPECT_THAT(run(twenty_ids() + Keys{{"line.clients", "2"}}).notes, has_note("order is lost"));
  EXPECT_THAT(run(twenty_ids()).notes, testing::Not(has_note("order is lost")));
}

}  // namespace
}  // namespace popnetcod::test
