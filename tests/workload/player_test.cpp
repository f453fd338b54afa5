#include <gtest/gtest.h>

#include "popnetcod/registry.hpp"
#include "workload/playback.hpp"
#include "workload/zipf.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

std::unique_ptr<AdaptationRule> rule(std::string_view name) {
  static const Player player{{1.75e6, 3e6, 5.8e6}, 2s, 30s};
  return Registry().adaptation_rules.find(name).make(player, {{"video.fixed_representation", 1}});
}

TEST(Adaptation, DashJsSmoothsTheRateAndDiscountsALowBuffer) {
  const auto dashjs = rule("dashjs");
  EXPECT_EQ(dashjs->choose(20s), 0);
  dashjs->on_segment(6e6);
  EXPECT_EQ(dashjs->choose(3999ms), 0);  // 3.0 is not strictly below 3.0.
  EXPECT_EQ(dashjs->choose(4s), 1);
  EXPECT_EQ(dashjs->choose(8s), 2);
  dashjs->on_segment(5e6);  // 0.7 * 6 + 0.3 * 5 = 5.7.
  EXPECT_EQ(dashjs->choose(8s), 1);
}

TEST(Adaptation, RateBufferStepsWithTheBuffer) {
  const auto adaptation = rule("rate-buffer");
  adaptation->on_segment(7e6);  // Budgets of 1.75, 3.5, 5.25 and 7.
  for (const auto& [buffer, choice] : {std::pair{3s, 0}, {4s, 1}, {15s, 1}, {16s, 2}})
    EXPECT_EQ(adaptation->choose(buffer), choice);
}

// V = 28 / 6.198 = 4.517, so the scores cross at 19.18 s and 21.83 s of buffer.
TEST(Adaptation, BolaClimbsWithTheBuffer) {
  for (const auto& [buffer, choice] : {std::pair{19100ms, 0}, {19300ms, 1}, {21700ms, 1}, {21900ms, 2}})
    EXPECT_EQ(rule("bola")->choose(buffer), choice);
  EXPECT_EQ(rule("fixed")->choose(0s), 1);
}

TEST(Playback, StallsWhenEmptyAndWaitsWhenFull) {
  workload::Playback playback(Instant(1s), 5s);
  const auto arrive = [&](Duration time) {
    workload::Download download{.end = Instant(time)};
    playback.add(download, 2s);
    return download.stall;
  };
  EXPECT_EQ(arrive(1500ms), 500ms);  // Start-up; it plays until 3.5 s.
  EXPECT_EQ(arrive(4s), 500ms);      // Until 6 s.
  EXPECT_EQ(arrive(4500ms), 0s);     // Until 8 s.
  EXPECT_EQ(playback.room_for(2s, Instant(4500ms)), Instant(5s));
}

TEST(Window, GrowsAdditivelyAndHalvesOnceForEachLossEvent) {
  const auto aimd = Registry().controls.find("aimd").make({"client", "router", 8, 1s}, {});
  for (int i = 0; i < 9; ++i) aimd->on_data({Instant(100ms), Instant{}, 9});
  EXPECT_EQ(std::floor(aimd->window()), 9);
  EXPECT_EQ(aimd->timeout(), 300ms);
  aimd->on_loss({Instant(2s), Instant(1s), 9});
  aimd->on_loss({Instant(2001ms), Instant(1001ms), 8});
  EXPECT_EQ(std::floor(aimd->window()), 4);
  EXPECT_EQ(aimd->timeout(), 600ms);
  aimd->on_data({Instant(3100ms), Instant(3s), 4, true});
  EXPECT_EQ(std::floor(aimd->window()), 2);
}

TEST(Zipf, DrawsInProportionToMandelbrotsWeights) {
  const workload::Zipf zipf(3, 2, 1);  // 1/4 : 1/9 : 1/16 = 36 : 16 : 9.
  Random random(1, Purpose::demand);
  std::array<double, 3> counts{};
  for (int i = 0; i < 61'000; ++i) ++counts.at(zipf.draw(random));
  EXPECT_NEAR(counts[0], 36'000, 400);
  EXPECT_NEAR(counts[2], 9'000, 300);
}

}  // namespace
}  // namespace popnetcod::test
