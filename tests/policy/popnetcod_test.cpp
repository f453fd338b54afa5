// Algorithms 1 to 3, with M = 100, k = 100, τ = 3 s and three faces unless a test says otherwise.
#include "support/fake_router.hpp"
#include "support/router_bench.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

class PopNetCod : public testing::Test {
 protected:
  static constexpr Slot a{0};
  static constexpr Slot b{1};

  void start(const PolicyParameters& changes = {}) { policy_ = router_.make("popnetcod", changes); }
  void SetUp() override { start(); }

  void ask(Slot name, std::uint16_t face, int times = 1, bool caching_down = false) {
    for (int i = 0; i < times; ++i) policy_->on_interest({name, Face{face}, caching_down});
  }
  bool claims(Slot name, std::uint16_t face = 0, bool caching_down = false) {
    return policy_->before_forward({name, Face{face}, caching_down});
  }
  bool stores(Slot name, bool cached_up = false) { return policy_->should_store({name, cached_up, false, {}, {}}); }

  void set_stored(Slot name, std::size_t rank) {
    router_.ranks[name] = rank;
    policy_->after_store(name);
  }

  std::pair<int, std::size_t> victim() {
    const std::optional<Victim> chosen = policy_->choose_victim();
    return chosen ? std::pair(static_cast<int>(chosen->name), chosen->packets) : std::pair<int, std::size_t>(-1, 0);
  }

  FakeRouter router_;
  std::unique_ptr<CachePolicy> policy_;
};

TEST_F(PopNetCod, TheArrivalFacesOwnRequestsStoreNothing) {
  ask(a, 0, 10);
  EXPECT_FALSE(claims(a, 0));
  EXPECT_FALSE(stores(a));
  EXPECT_TRUE(claims(a, 1));
}

TEST_F(PopNetCod, WithOneDownstreamFaceNothingIsStored) {
  router_.faces = 1;
  start();
  ask(a, 0, 10);
  EXPECT_FALSE(claims(a));
}

// Face 1: λ = 1/4, so M[1] = 25. Face 2 has an empty list, so M[2] = 0. Δ⁺ = ((25 − r) + (0 − r)) / 2.
TEST_F(PopNetCod, PlacesWhileTheMeanNeedOfTheOtherFacesIsPositive) {
  ask(a, 1);
  ask(b, 1, 3);
  router_.ranks[a] = 12;
  EXPECT_TRUE(claims(a));
  router_.ranks[a] = 13;
  EXPECT_FALSE(claims(a));
  router_.sent[{a, Face{1}}] = 1;  // ξ[1] = 12: the sum is 13 − 13 = 0.
  EXPECT_FALSE(claims(a));
  router_.sent[{a, Face{1}}] = 2;
  EXPECT_TRUE(claims(a));
}

TEST_F(PopNetCod, TheTargetIsRealAndAtMostK) {
  router_.faces = 2;
  start();
  ask(a, 1);
  ask(b, 1, 2);  // M[1] = 33.3 for a, and 66.7 for b.
  router_.ranks = {{a, 33}, {b, 50}};
  EXPECT_TRUE(claims(a));
  EXPECT_TRUE(claims(b));
  router_.k = 50;
  EXPECT_FALSE(claims(b));
}

TEST_F(PopNetCod, InterestsClaimedDownstreamAreNeitherCountedNorClaimed) {
  ask(a, 1, 5, true);
  EXPECT_FALSE(claims(a));
  ask(a, 1);
  EXPECT_FALSE(claims(a, 0, true));
  EXPECT_FALSE(stores(a));
}

TEST_F(PopNetCod, RequestsCountForTau) {
  ask(a, 1);
  router_.time = Instant(2999ms);
  EXPECT_TRUE(claims(a));
  router_.time = Instant(3s);
  EXPECT_FALSE(claims(a));
}

TEST_F(PopNetCod, EachClaimStoresOnePacketUnlessCachedUpOrLapsed) {
  ask(a, 1);
  for (int i = 0; i < 2; ++i) ASSERT_TRUE(claims(a));
  EXPECT_FALSE(stores(a, true));
  EXPECT_TRUE(stores(a));
  EXPECT_TRUE(stores(a));
  EXPECT_FALSE(stores(a));
  ASSERT_TRUE(claims(a));
  router_.time = Instant(1s);
  EXPECT_FALSE(stores(a));
  router_.time = Instant(10s);
  victim();
  EXPECT_EQ(router_.holds, 0);
}

// After the first request expires, M[1] = 100/3 and M[2] = 20 for a. Δ⁻ = min(50 − 33.3, 50 − 20, 50) = 16.7.
TEST_F(PopNetCod, EvictsTheFloorOfTheLeastSurplusOfAnExpiredName) {
  ask(a, 0);
  router_.time = Instant(1s);
  ask(a, 1);
  ask(b, 1, 2);
  ask(a, 2);
  ask(b, 2, 4);
  set_stored(a, 50);
  EXPECT_EQ(victim().first, -1);
  router_.time = Instant(3s);
  EXPECT_EQ(victim(), std::pair(0, std::size_t{16}));
  EXPECT_EQ(victim().first, -1);  // E held it once.
}

TEST_F(PopNetCod, PassesOverNamesThatAreStillWanted) {
  ask(a, 0);
  ask(b, 0);
  router_.time = Instant(1s);
  ask(a, 1);
  set_stored(a, 100);
  set_stored(b, 7);
  router_.time = Instant(3s);
  EXPECT_EQ(victim(), std::pair(1, std::size_t{7}));
}

TEST_F(PopNetCod, AStoredNameInNoListCanLeave) {
  set_stored(a, 3);
  EXPECT_EQ(victim(), std::pair(0, std::size_t{3}));
}

TEST_F(PopNetCod, WithoutSignallingTheFlagsAreNeitherSetNorRead) {
  start({{"popnetcod.signalling", 0}});
  ask(a, 1, 1, true);
  EXPECT_FALSE(claims(a, 0, true));
  EXPECT_TRUE(stores(a, true));
}

TEST_F(PopNetCod, CanCountTheArrivalFace) {
  start({{"popnetcod.count_arrival_face", 1}});
  ask(a, 0);
  EXPECT_TRUE(claims(a, 0));
}

TEST_F(PopNetCod, CanIgnoreAFacesSurplus) {
  start({{"popnetcod.ignore_surplus", 1}});
  ask(a, 1);
  ask(b, 1, 3);
  router_.ranks[a] = 24;
  EXPECT_TRUE(claims(a));
  router_.ranks[a] = 25;
  EXPECT_FALSE(claims(a));
}

TEST_F(PopNetCod, FlagsTravelWithPacketsAndAFullStorePassesThemOn) {
  RouterBench bench(settings_with({{"cache_size", "1"}}), {});
  const auto flag_sent_on = [&](std::size_t face) { return bench.take(face).back().cache_flag; };
  bench.interest(1, 7);
  EXPECT_FALSE(flag_sent_on(2));
  bench.data(7, 1, true);
  EXPECT_TRUE(flag_sent_on(1));  // Passed through.
  bench.interest(0, 7);
  EXPECT_TRUE(flag_sent_on(2));
  bench.data(7, 2);
  EXPECT_TRUE(flag_sent_on(0));  // Just stored.
  bench.interest(1, 7);
  EXPECT_FALSE(flag_sent_on(1));  // A hit.
  bench.interest(0, 7);
  bench.data(7, 3);
  EXPECT_FALSE(flag_sent_on(0));
  EXPECT_EQ(bench.counters().stored, 1);
  EXPECT_EQ(bench.counters().no_victim, 1);
}

TEST_F(PopNetCod, TheFlagsLetOnlyOneRouterOnAPathStoreAPacket) {
  const Keys keys =
      chain(3) + one_object(50, 1) + Keys{{"policy", "popnetcod"}, {"popnetcod.count_arrival_face", "on"}};
  EXPECT_EQ(run(keys)["stored_packets"], 50);
  EXPECT_EQ(run(keys + Keys{{"popnetcod.signalling", "off"}})["stored_packets"], 150);
}

}  // namespace
}  // namespace popnetcod::test
