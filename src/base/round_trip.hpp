#pragma once

#include <algorithm>

#include "popnetcod/time.hpp"

namespace popnetcod {

/// A smoothed round trip and its variation, as in TCP (RFC 6298).
struct RoundTrip {
  Duration smoothed{};
  Duration variation{};

  [[nodiscard]] bool is_known() const { return smoothed != Duration::zero(); }

  /// Hits and misses mix on one face, so a run of quick answers must not make the next miss look lost.
  [[nodiscard]] Duration timeout() const {
    return smoothed + std::max<Duration>(4 * variation, std::chrono::milliseconds(200));
  }

  void add(Duration sample) {
    variation = is_known() ? variation + (std::chrono::abs(smoothed - sample) - variation) / 4 : sample / 2;
    smoothed = is_known() ? smoothed + (sample - smoothed) / 8 : sample;
  }
};

}  // namespace popnetcod
