// The policies of other papers, and the newer evictions, on cases worked out by hand.
#include <span>

#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Results on_one_cache(const Keys& keys) { return run(keys, {.threads = 1}, Scenario("single-cache")); }

/// `requests` has a letter for each. The answer has H for a hit, and a dot for a miss.
std::string hits_of(const std::string& policy, std::size_t places, std::string_view requests, std::size_t from = 0) {
  Scratch scratch;
  std::string trace;
  std::string pattern;
  double before = 0;
  for (std::size_t i = 0; i < requests.size(); ++i) {
    trace += std::to_string(static_cast<int>(requests[i])) + "\n";
    if (i + 1 < from) continue;
    const double hits = on_one_cache({{"trace.file", scratch.write("trace.txt", trace)},
                                      {"policy", policy},
                                      {"cache_size", std::to_string(places)}})["store_hits"];
    if (i >= from) pattern += hits > before ? 'H' : '.';
    before = hits;
  }
  return pattern;
}

std::size_t misses_of(const std::string& policy, std::size_t places, std::string_view requests) {
  return static_cast<std::size_t>(std::ranges::count(hits_of(policy, places, requests), '.'));
}

TEST(Belady, HasTheTextbooksMisses) {
  EXPECT_EQ(misses_of("belady", 3, "70120304230321201701"), 9);
  EXPECT_EQ(misses_of("lce-lru", 3, "70120304230321201701"), 12);
  EXPECT_EQ(misses_of("lce-fifo", 3, "70120304230321201701"), 15);
}

TEST(Belady, IsRefusedWhereItIsNoBound) {
  const Keys trace{{"policy", "belady"}, {"trace.file", fixture("cases/hot-and-scan.txt")}};
  const auto why = [](const Keys& keys) { return refusal([&] { on_one_cache(keys); }); };
  EXPECT_THAT(why({{"policy", "belady"}}), HasSubstr("must know the requests in advance"));
  EXPECT_THAT(why(trace + Keys{{"line.routers", "2"}}), HasSubstr("2 routers have a store"));
  EXPECT_THAT(why(trace + Keys{{"line.clients", "2"}}), HasSubstr("requests can overtake each other"));
  EXPECT_THAT(why(trace + Keys{{"link.loss", "0.1"}}), HasSubstr("packets can be lost"));
}

TEST(Belady, IsBeatenByNoRuleThatStoresEveryMissCodedOrNot) {
  const Keys keys{{"trace.file", fixture("cases/hot-and-scan.txt")}, {"object_packets", "4"}, {"cache_size", "20"}};
  const auto ratio = [&](const Keys& more) { return on_one_cache(keys + more)["request_hit_ratio"]; };
  const double best = ratio({{"policy", "belady"}});
  EXPECT_EQ(ratio({{"policy", "belady"}, {"coding", "on"}}), best);
  for (const char* policy : {"lce-lru", "lce-sieve", "lce-s3fifo", "lce-arc", "lce-tinylfu"})
    EXPECT_LE(ratio({{"policy", policy}}), best) << policy;
}

TEST(Eviction, HasLibCacheSimsHitsOnRealTraces) {
  SKIP_WITHOUT_REAL_INPUTS();
  // Its W-TinyLFU counts differently. MIN is from a separate program.
  for (const auto& [policy, cloud, web, margin] : {std::tuple{"lce-sieve", 2703, 5906, 0.0},
                                                   {"lce-s3fifo", 2739, 5913, 0.0},
                                                   {"lce-arc", 2792, 5747, 0.0},
                                                   {"lce-tinylfu", 2524, 5938, 0.03},
                                                   {"belady", 3160, 7230, 0.0}}) {
    for (const auto& [file, hits] : {std::pair{"trace-cloudphysics-head.txt", cloud}, {"trace-webcachesim.tr", web}})
      EXPECT_NEAR(on_one_cache({{"trace.file", real_input(file)}, {"policy", policy}})["store_hits"], hits,
                  margin * hits)
          << policy;
  }
}

// a fills the small queue, and b to j the main one. k pushes a out as a ghost, so a comes back to the main queue, at
// k's cost. The main queue is then over its share, and l evicts its oldest, b.
TEST(Eviction, S3FifoTakesAGhostIntoTheMainQueue) {
  EXPECT_EQ(hits_of("lce-s3fifo", 10, "abcdefghijkalmnacb", 10), ".....HH.");
}

// a is seen twice, so c evicts b. b's return from B1 raises p to 1, and so a leaves T2 while c stays in T1.
TEST(Eviction, ArcMovesItsTargetAtAGhost) { EXPECT_EQ(hits_of("lce-arc", 2, "aabcbca"), ".H...H."); }

TEST(Eviction, TinyLfuKeepsWhatIsFrequentThroughAScan) {
  EXPECT_EQ(hits_of("lce-tinylfu", 4, "abcabcdefghijabc", 13), "HHH");
  EXPECT_EQ(hits_of("lce-lru", 4, "abcabcdefghijabc", 13), "...");
}

/// After 1, 2, 3 and 4 requests for an object of 7 packets, over three routers.
std::vector<double> after_each_request(const Keys& keys, const std::string& metric) {
  std::vector<double> values;
  for (std::size_t requests = 1; requests <= 4; ++requests)
    values.push_back(run(chain(3) + one_object(7, requests) + keys)[metric]);
  return values;
}

// From the source down, the routers hold 1 0 0, then 3 1 0, then 7 3 1, then 7 7 3.
TEST(Wave, DoublesItsWindowAndMovesOneHopWithEachRequest) {
  const Keys keys{{"policy", "wave"}, {"coding", "off"}};
  EXPECT_THAT(after_each_request(keys, "stored_packets"), ElementsAre(1, 4, 11, 17));
  EXPECT_THAT(after_each_request(keys, "source_data_packets"), ElementsAre(7, 13, 17, 17));
}

// From the client up, they hold 1 1 1. The second request adds two at the edge, which claims packets 2 and 3, two in
// the middle, and two at the top.
TEST(Progressive, FillsFromTheEdgeAndStoresADeliveryOnce) {
  const Keys keys{{"policy", "progressive"}, {"coding", "off"}};
  const std::vector<double> stored = after_each_request(keys, "stored_packets");
  EXPECT_THAT(std::span(stored).first(2), ElementsAre(3, 9));
  EXPECT_EQ(run(chain(3) + one_object(1, 2) + keys)["hops_mean"], (4 + 1) / 2.0);
}

TEST(CodingCache, MixesWhatItEvictsAndStillDecodesEveryByte) {
  const Keys keys{{"cache_size", "30"}, {"protocol.sigma_reset", "200ms"}, {"payload", "on"}};
  const Results mixing = run_small(keys + Keys{{"policy", "codingcache"}});
  const Results lru = run_small(keys + Keys{{"policy", "lce-lru"}});
  EXPECT_NE(mixing.digest, lru.digest);
  EXPECT_NEAR(mixing["hit_rate"], lru["hit_rate"], 0.03);
  EXPECT_EQ(mixing["segments_completed"], mixing["segments_wanted"]);
  EXPECT_EQ(
      run_small(keys + Keys{{"policy", "codingcache"}}, {.backend = "cuda-emulated", .threads = 1, .gpu_work = "all"})
          .digest,
      mixing.digest);
}

// The 100 most popular of 1,000 objects have H(100) / H(1000) = 5.187 / 7.485 of the requests. LRU gets 57.6 %.
TEST(Rivals, ThoseThatCountEndUpWithTheMostPopularObjects) {
  for (const char* policy : {"vip", "popcaching", "nccm"})
    EXPECT_NEAR(on_one_cache({{"policy", policy}})["store_hit_rate"], 0.693, 0.012) << policy;
}

// With room for one object each, the edge takes the first and the core the second: weights 1, 1/2, 1/3 and 1/4.
TEST(Nccm, PutsTheMostPopularNearestAndRepeatsNothing) {
  const Results results =
      on_one_cache({{"policy", "nccm"}, {"line.routers", "2"}, {"cache_size", "1"}, {"objects.count", "4"}});
  EXPECT_EQ(results["stored_packets"], 2);
  EXPECT_NEAR(results["edge_store_hit_rate"], 12.0 / 25, 0.005);
  EXPECT_NEAR(results["request_hit_ratio"], 18.0 / 25, 0.005);
}

// However fast its link, a viewer starts at 1,750 kbit/s: 1750 / 8 × 2 s × 1024 bytes fill 359 packets.
TEST(Nccm, ExpectsAViewerToStartAtTheLowestRepresentation) {
  const Results results =
      run(chain(1) +
          Keys{{"policy", "nccm"}, {"video.count", "1"}, {"video.segments", "1"}, {"link.client_rate", "100Mbps"}});
  EXPECT_EQ(results["stored_packets"], 359);
}

// Planning for all of these objects would take minutes, and 200 GB.
TEST(Nccm, RefusesAPlanPastItsLimitBeforeMakingIt) {
  const Keys keys{{"policy", "nccm"}, {"objects.count", "1000000000"}, {"cache_size", "1000000000"}};
  EXPECT_THAT(refusal([&] { on_one_cache(keys); }), HasSubstr("nccm's limit is 2 × 10^9"));
}

TEST(PopNetCodEager, IsPopNetCodWithItsThreeSwitchesChanged) {
  EXPECT_EQ(run_small({{"policy", "popnetcod-eager"}}).digest, run_small({{"policy", "popnetcod"},
                                                                          {"popnetcod.signalling", "off"},
                                                                          {"popnetcod.count_arrival_face", "on"},
                                                                          {"popnetcod.ignore_surplus", "on"}})
                                                                   .digest);
  const Results printed = run(chain(1) + one_object(5, 3) + Keys{{"policy", "popnetcod"}});
  EXPECT_EQ(printed["stored_packets"], 0);
  EXPECT_THAT(printed.notes, has_note("at 1 router, popnetcod as printed stores nothing with one downstream face"));
  EXPECT_EQ(run(chain(1) + one_object(5, 3) + Keys{{"policy", "popnetcod-eager"}})["stored_packets"], 5);
}

TEST(Registry, LetsAnOldProgramKeepANameThatIsNowBuiltIn) {
  PolicyRegistry policies;
  PolicyInfo own = policies.find("lce-fifo");
  own.name = "wave";
  policies.add(own);
  EXPECT_EQ(policies.find("wave").summary, own.summary);
  EXPECT_THAT(refusal([&] { policies.add(own); }), HasSubstr("already a policy named wave"));
  own.name = "lce-lru";
  EXPECT_THAT(refusal([&] { policies.add(own); }), HasSubstr("already a policy named lce-lru"));
}

}  // namespace
}  // namespace popnetcod::test
