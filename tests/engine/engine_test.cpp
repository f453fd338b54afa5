#include "engine/engine.hpp"

#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "base/histogram.hpp"
#include "base/random.hpp"
#include "engine/partition.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

TEST(Calendar, HandsOutNearAndFarEventsStepByStep) {
  struct Event {
    Instant time;
  };
  engine::Calendar<Event> calendar(1ms);
  Random random(1, Purpose::codec);
  std::multiset<Instant> waiting;
  for (Instant now{}; now < Instant(60s); now += 1ms) {
    for (int i = 0; i < 2; ++i)
      calendar.add({*waiting.insert(now + Duration(random.below(i == 0 ? 3'000'000'000 : 9'000'000)))});
    now = calendar.next_step();
    ASSERT_EQ(now, std::chrono::floor<std::chrono::milliseconds>(*waiting.begin()));
    for (const auto piece : calendar.take(now))
      for (const Event& event : piece) waiting.erase(waiting.find(event.time));
    ASSERT_TRUE(waiting.empty() || *waiting.begin() >= now + 1ms);
  }
  EXPECT_THROW(calendar.add({Instant(1s)}), std::logic_error);
}

TEST(Calendar, KeepsMemoryForTheEventsThatWaitAndNotForEachStep) {
  struct Event {
    Instant time;
  };
  engine::Calendar<Event> calendar(1ms);
  for (Instant now{}; now < Instant(2s); now += 1ms) {
    calendar.add({now + 500ms});
    for (int i = 0; i < 1000; ++i) calendar.add({now});
    std::size_t taken = 0;
    for (const auto piece : calendar.take(now)) taken += piece.size();
    ASSERT_EQ(taken, now < Instant(500ms) ? 1000 : 1001);
  }
  EXPECT_LT(calendar.capacity(), 20'000);  // A list of 1,001 for each of 500 steps would be 500,500.
}

TEST(Team, RunsEveryTaskOnceAndPassesOnFailures) {
  engine::Team team(5, 13);
  std::vector<int> runs(13);
  team.muster([&] {
    for (int round = 0; round < 2000; ++round) team.run_all([&](std::size_t, std::size_t task) { ++runs[task]; });
  });
  EXPECT_THAT(runs, testing::Each(2000));
  EXPECT_THROW(team.muster([&] { team.run_all([&](std::size_t, std::size_t task) { runs.at(task + 1) = 0; }); }),
               std::out_of_range);
}

TEST(Partition, BalancesWorkAndNeverCutsAShortLink) {
  engine::WorkGraph ring{std::vector(64, 1.0), {}};
  for (std::uint32_t i = 0; i < 64; ++i) ring.edges.push_back({i, (i + 1) % 64, 1, i % 2 == 0 ? 1us : 1ms});
  for (const auto& parts : {split_evenly(ring, 4), split_in_order(ring, 4)}) {
    for (std::uint32_t part = 0; part < 4; ++part) EXPECT_EQ(std::ranges::count(parts, part), 16);
    for (std::size_t i = 0; i < 64; i += 2) EXPECT_EQ(parts[i], parts[i + 1]);
  }
}

TEST(Numbers, PortableFunctionsAgreeWithTheLibrary) {
  for (const double x : {1e-9, 0.3, 1.0, 2.5, 77.0}) {
    EXPECT_NEAR(portable_log(x), std::log(x), 1e-13);
    EXPECT_NEAR(portable_exp(-x) / std::exp(-x), 1, 1e-12);
  }
}

TEST(Numbers, NormalDrawsHaveTheirMeanAndDeviation) {
  Random random(1, Purpose::topology);
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < 100'000; ++i) {
    const double x = random.normal(4, 1.5);
    sum += x;
    squares += (x - 4) * (x - 4);
  }
  EXPECT_NEAR(sum / 1e5, 4, 0.02);
  EXPECT_NEAR(std::sqrt(squares / 1e5), 1.5, 0.02);
}

TEST(Numbers, PercentilesAreExactWhenSmallAndCloseWhenLarge) {
  Histogram small;
  Histogram large;
  for (std::uint64_t i = 1; i <= 100; ++i) {
    small.add(i);
    large.add(i * 1'000'000);
  }
  EXPECT_EQ(small.percentile(50), 50);
  EXPECT_EQ(small.percentile(95), 95);
  EXPECT_NEAR(large.percentile(95), 95e6, 0.004 * 95e6);
  EXPECT_EQ(large.mean(), 50.5e6);
}

}  // namespace
}  // namespace popnetcod::test
