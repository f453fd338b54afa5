#include <gmock/gmock.h>

#include "support/router_bench.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

/// A plain NDN router with NFD's PIT, two faces below, and next hops on the faces from 2.
RouterBench nfd_router(const std::string& strategy, std::size_t next_hops = 2, const std::string& pit_size = "none") {
  return {settings_with({{"policy", "no-cache"},
                         {"coding", "off"},
                         {"forwarding.retry_after", "10ms"},
                         {"forwarding.nacks", "on"},
                         {"forwarding.pit_size", pit_size},
                         {"forwarding.strategy", strategy}}),
          {2, next_hops, 1}};
}

/// A letter from 'a' for each Interest that has gone upstream.
std::string hops_taken(RouterBench& bench, std::size_t next_hops = 2) {
  std::string letters;
  for (std::size_t hop = 0; hop < next_hops; ++hop)
    letters.append(bench.take(2 + hop).size(), static_cast<char>('a' + hop));
  return letters;
}

TEST(Strategy, BestRouteRetriesOnTheHopUnusedLongestAtDoublingIntervals) {
  RouterBench bench = nfd_router("best-route");
  std::string taken;
  for (const auto gap : {5ms, 7ms, 8ms, 15ms, 3ms}) {  // Interests at 0, 5, 12, 20 and 35 ms.
    bench.interest(0, 1);
    taken += hops_taken(bench) + ",";
    bench.wait(gap - 3ms);
  }
  EXPECT_EQ(taken, "a,,b,,a,");
}

TEST(Strategy, MulticastTakesEveryHopAndPassesOnOneAnswer) {
  RouterBench bench = nfd_router("multicast");
  bench.interest(0, 1);
  EXPECT_EQ(hops_taken(bench), "ab");
  bench.data(1, 1, false, 1);
  bench.data(1, 2, false, 0);
  EXPECT_EQ(bench.take(0).size(), 1);
  EXPECT_EQ(bench.router().open_interests(), 0);
}

TEST(Strategy, ANackGoesDownOnlyWhenEveryHopHasRefused) {
  RouterBench bench = nfd_router("multicast");
  bench.interest(0, 1);
  bench.nack(1, 0);
  EXPECT_THAT(bench.take(0), testing::IsEmpty());
  bench.nack(1, 1);
  EXPECT_TRUE(bench.take(0).at(0).is_nack);
}

TEST(Strategy, AFullPitRefuses) {
  RouterBench bench = nfd_router("best-route", 1, "2");
  for (const std::uint32_t name : {1, 2, 3}) bench.interest(0, name);
  EXPECT_EQ(hops_taken(bench, 1), "aa");
  EXPECT_EQ(bench.take(0).at(0).name, content::NameId{3});
  EXPECT_EQ(bench.counters().pit_peak, 2);
}

// Each of 3 hops gets 300 of 900, with a deviation of 14.
TEST(Strategy, RandomSpreadsEvenly) {
  RouterBench bench = nfd_router("random", 3);
  for (std::uint32_t name = 0; name < 900; ++name) bench.interest(0, name);
  const std::string taken = hops_taken(bench, 3);
  for (const char hop : {'a', 'b', 'c'}) EXPECT_NEAR(static_cast<double>(std::ranges::count(taken, hop)), 300, 45);
}

TEST(Strategy, AsfMovesToTheFasterHopOnceItHasProbed) {
  RouterBench bench = nfd_router("asf");
  std::string taken;
  for (std::uint32_t name = 0; name < 60; ++name) {
    bench.interest(0, name);
    const std::string hops = hops_taken(bench);
    if (hops.ends_with('b')) bench.data(name, 1, false, 1);
    bench.wait(90ms);
    if (hops.starts_with('a')) bench.data(name, 1, false, 0);
    taken += hops + ",";
  }
  EXPECT_THAT(taken, testing::MatchesRegex("(a,)+ab,(b,)+"));
}

}  // namespace
}  // namespace popnetcod::test
