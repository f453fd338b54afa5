#include "engine/governor.hpp"

#include <gtest/gtest.h>

namespace popnetcod::test {
namespace {

/// The share of the time in which the workers share, on a machine that does so many events a millisecond each way.
double shared_time(engine::Governor& governor, std::uint64_t when_shared, std::uint64_t when_alone,
                   int milliseconds = 20'000) {
  int shared = 0;
  for (int i = 0; i < milliseconds; ++i) {
    shared += governor.shares() ? 1 : 0;
    governor.add(governor.shares() ? when_shared : when_alone, std::chrono::milliseconds(1));
  }
  return static_cast<double>(shared) / milliseconds;
}

TEST(Governor, KeepsToTheFasterWayAndFollowsAChange) {
  engine::Governor governor;
  EXPECT_GT(shared_time(governor, 1800, 1000), 0.99);
  EXPECT_LT(shared_time(governor, 800, 1000), 0.35);  // It notices within 256 trials of 25 ms.
  EXPECT_LT(shared_time(governor, 800, 1000), 0.01);
  EXPECT_GT(shared_time(governor, 1800, 1000), 0.65);
}

TEST(Governor, GivesUpATrialThatIsClearlyLost) {
  engine::Governor governor;
  EXPECT_DOUBLE_EQ(shared_time(governor, 1800, 1000, 500), 0.99);  // One trial, of 5 ms.
  governor = {};
  EXPECT_DOUBLE_EQ(shared_time(governor, 1100, 1000, 500), 0.95);
}

}  // namespace
}  // namespace popnetcod::test
