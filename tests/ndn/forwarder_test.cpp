#include <gmock/gmock.h>

#include "support/router_bench.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using testing::IsEmpty;
using testing::SizeIs;

constexpr std::size_t upstream = 2;

RouterBench lru_router(const std::string& capacity = "100", RouterBench::Shape shape = {},
                       const std::string& sigma_reset = "0") {
  return {settings_with({{"policy", "lce-lru"}, {"cache_size", capacity}, {"protocol.sigma_reset", sigma_reset}}),
          shape};
}

void fetch(RouterBench& bench, std::size_t face, std::uint32_t name, std::size_t packets) {
  for (std::size_t i = 0; i < packets; ++i) {
    bench.interest(face, name);
    bench.data(name, bench.counters().data);
  }
}

TEST(Forwarder, AggregatesOtherFacesButNotASecondInterestFromTheSame) {
  RouterBench bench = lru_router();
  bench.interest(0, 1);
  bench.interest(1, 1);
  EXPECT_THAT(bench.take(upstream), SizeIs(1));
  bench.interest(1, 1);
  EXPECT_THAT(bench.take(upstream), SizeIs(1));
  EXPECT_EQ(bench.counters().aggregated, 1);
  bench.data(1, 10);
  EXPECT_THAT(bench.take(0), SizeIs(1));
  EXPECT_THAT(bench.take(1), SizeIs(1));
}

TEST(Forwarder, AnswersJustTheFacesThatAskedHoweverManyItHas) {
  RouterBench bench = lru_router("100", {.downstream = 150});
  const std::vector<std::size_t> asking{0, 63, 64, 127, 128, 149};
  for (const std::size_t face : asking) bench.interest(face, 1);
  bench.data(1, 10);
  for (std::size_t face = 0; face < 150; ++face)
    EXPECT_THAT(bench.take(face), SizeIs(std::ranges::count(asking, face)));
}

TEST(Forwarder, ServesEachFaceAsManyPacketsAsAreStored) {
  RouterBench bench = lru_router();
  fetch(bench, 0, 1, 2);
  bench.take(upstream);
  for (int i = 0; i < 3; ++i) bench.interest(1, 1);
  EXPECT_EQ(bench.counters().store_hits, 2);
  EXPECT_THAT(bench.take(upstream), SizeIs(1));
}

TEST(Forwarder, ACompleteGenerationServesAFaceAgainAndAnswersAllPending) {
  RouterBench bench = lru_router();
  fetch(bench, 0, 1, 3);
  for (int i = 0; i < 3; ++i) bench.interest(0, 1);
  bench.data(1, 99);
  EXPECT_THAT(bench.take(0), SizeIs(6));
  bench.interest(0, 1);
  EXPECT_EQ(bench.counters().store_hits, 1);
}

TEST(Forwarder, AsksAgainAfterAPacketThatIsNotInnovative) {
  RouterBench bench = lru_router();
  bench.interest(0, 1);
  bench.data(1, 10);
  bench.interest(0, 1);
  bench.take(upstream);
  bench.take(0);
  bench.data(1, 10);
  EXPECT_THAT(bench.take(0), IsEmpty());
  EXPECT_THAT(bench.take(upstream), SizeIs(1));
  EXPECT_EQ(bench.counters().non_innovative, 1);
}

TEST(Forwarder, SpreadsInterestsOverNextHopsByWhatIsOutstanding) {
  RouterBench bench = lru_router("100", {.downstream = 1, .next_hops = 3, .k = 20});
  for (int i = 0; i < 9; ++i) bench.interest(0, 1);
  for (std::size_t face = 1; face <= 3; ++face) EXPECT_THAT(bench.take(face), SizeIs(3));
}

TEST(Forwarder, EvictionLowersSigmaWithTheRank) {
  RouterBench bench = lru_router("3");
  fetch(bench, 0, 1, 3);
  bench.interest(1, 1);  // Face 1 has σ = 1 of r = 3.
  fetch(bench, 0, 2, 1);
  EXPECT_EQ(bench.rank(1), 2);
  for (int i = 0; i < 3; ++i) bench.interest(1, 1);
  EXPECT_EQ(bench.counters().store_hits, 3);
}

TEST(Forwarder, SigmaReturnsToZeroAfterSilenceOnlyIfAsked) {
  for (const auto& [reset, hits] : {std::pair{"0", 0}, {"500ms", 1}}) {
    RouterBench bench = lru_router("100", {}, reset);
    fetch(bench, 0, 1, 2);
    bench.wait(600ms);
    bench.interest(0, 1);
    EXPECT_EQ(bench.counters().store_hits, hits);
  }
}

TEST(Forwarder, ExpiresInterestsAndReleasesTheName) {
  RouterBench bench = lru_router();
  bench.interest(0, 1);
  bench.wait(990ms);
  EXPECT_EQ(bench.router().open_interests(), 2);
  bench.wait(20ms);
  EXPECT_EQ(bench.counters().timeouts, 1);
  EXPECT_EQ(bench.router().open_interests(), 0);
  EXPECT_THAT(bench.live_slots(), IsEmpty());
}

TEST(Forwarder, KeepsItsInvariantsUnderRandomTrafficAndEveryPolicy) {
  const PolicyRegistry registry;
  Random random(1, Purpose::codec);
  for (const PolicyInfo& policy : registry.all()) {
    if (policy.traits != nullptr) continue;  // It needs a whole network.
    const std::size_t capacity = 1 + random.below(20);
    RouterBench bench(
        settings_with({{"policy", policy.name}, {"cache_size", std::to_string(capacity)}, {"popnetcod.tau", "100ms"}}),
        {.downstream = 3, .next_hops = 2, .k = 5});
    for (int step = 0; step < 1000; ++step) {
      const auto name = static_cast<std::uint32_t>(random.below(8));
      if (random.chance(0.6)) {
        bench.interest(random.below(3), name, random.chance(0.1));
      } else {
        bench.data(name, random.below(12), random.chance(0.1), random.below(2));
      }
      std::size_t stored = 0;
      for (const Slot slot : bench.live_slots()) {
        const std::size_t rank = bench.router().manager().rank(slot);
        stored += rank;
        for (std::size_t face = 0; face < 3; ++face)
          ASSERT_LE(bench.router().store().sent(slot, id_at<Face>(face), {}), rank) << policy.name;
      }
      ASSERT_EQ(stored, bench.router().manager().size()) << policy.name;
      ASSERT_LE(stored, capacity) << policy.name;
    }
  }
}

TEST(Catalogue, CutsSegmentsIntoEvenGenerations) {
  const content::Catalogue catalogue({5, 1, 3, 100}, {359, 615, 1188});
  const content::Object object = catalogue.object(4, 0, 1);
  EXPECT_EQ(object.generations, 7);
  EXPECT_EQ(object.generation_size(5), 88);  // 615 = 6 * 88 + 87.
  EXPECT_EQ(object.generation_size(6), 87);
  const NameParts parts = catalogue.parts(object.name(6));
  EXPECT_EQ(std::tuple(parts.content, parts.segment, parts.representation, parts.generation), std::tuple(4, 0, 1, 6));
}

}  // namespace
}  // namespace popnetcod::test
