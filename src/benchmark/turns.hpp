#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

namespace popnetcod::benchmark {

/// Does some work, and returns how many units of it that was.
using Contender = std::function<std::size_t()>;

/// Nanoseconds for a unit, for each contender. They take turns, so that noise meets all alike, and each one's best
/// turn counts.
inline std::vector<double> best_of_turns(std::span<const Contender> contenders, int turns) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> best(contenders.size(), HUGE_VAL);
  for (int turn = 0; turn < turns; ++turn) {
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      const Clock::time_point start = Clock::now();
      std::size_t units = 0;
      while (units == 0 || Clock::now() - start < std::chrono::milliseconds(4)) units += contenders[i]();
      const std::chrono::duration<double, std::nano> time = Clock::now() - start;
      best[i] = std::min(best[i], time.count() / static_cast<double>(units));
    }
  }
  return best;
}

}  // namespace popnetcod::benchmark
