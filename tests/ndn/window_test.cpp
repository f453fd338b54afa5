// The windows of ndnSIM's consumers, on cases worked out by hand.
#include <gtest/gtest.h>

#include "popnetcod/registry.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

std::unique_ptr<CongestionControl> control_named(const std::string& name, std::size_t window) {
  return Registry().controls.find(name).make({"client", "router", window, 1s}, {});
}

Feedback about(std::uint64_t number, std::uint64_t next, bool is_marked = false, Duration now = {}) {
  return {Instant(now), Instant{}, 10, is_marked, number, next};
}

TEST(PconWindow, HalvesOnceInARoundTripAndAHalf) {
  const auto aimd = control_named("pcon-aimd", 3);
  aimd->on_loss(about(1, 4));  // Nothing has come yet.
  for (std::uint64_t number = 1; number <= 17; ++number) aimd->on_data(about(number, 2 * number));
  EXPECT_EQ(aimd->window(), 20);
  aimd->on_data(about(18, 38, true));  // The next can come after 38 + (38 - 18) / 2.
  aimd->on_data(about(48, 60, true));
  EXPECT_EQ(aimd->window(), 10);
  aimd->on_data(about(49, 60));
  EXPECT_EQ(aimd->window(), 11);  // 10.1 allows 11 in flight.
  aimd->on_loss(about(40, 60));
  EXPECT_EQ(aimd->window(), 6);
  aimd->on_data(about(100, 101, true));
  EXPECT_EQ(aimd->window(), 3);
}

TEST(PconWindow, CubicFollowsItsCurve) {
  const auto cubic = control_named("pcon-cubic", 1);
  for (std::uint64_t number = 1; number <= 53; ++number) cubic->on_data(about(number, 2 * number));
  cubic->on_data(about(54, 108, true, 1s));  // From 54 to 43.2; it is back after cbrt(27) seconds.
  EXPECT_EQ(cubic->window(), 44);
  for (int i = 0; i < 1000; ++i) cubic->on_data(about(55, 108, false, 3s));
  EXPECT_EQ(cubic->window(), 54);  // 53.6.
  for (int i = 0; i < 1000; ++i) cubic->on_data(about(55, 108, false, 6s));
  EXPECT_EQ(cubic->window(), 58);  // 54 + 0.4 * 2^3.
}

TEST(NdnsimWindow, CountsLateDataTwice) {
  const auto window = control_named("ndnsim-window", 4);
  window->on_data(about(1, 5, true));
  EXPECT_EQ(window->window(), 5);
  window->on_loss(about(2, 5));
  EXPECT_EQ(window->window(), 4);
  window->on_late_data(about(2, 5));
  EXPECT_EQ(window->window(), 6);
  window->on_loss({.now = {}, .sent = {}, .outstanding = 1});  // The count in flight cannot fall below 0.
  EXPECT_EQ(window->window(), 4);
}

}  // namespace
}  // namespace popnetcod::test
