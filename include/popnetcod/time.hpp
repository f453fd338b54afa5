#pragma once

#include <chrono>

namespace popnetcod {

/// Simulated time is a whole number of nanoseconds.
using Duration = std::chrono::nanoseconds;

/// The clock of a simulation. It starts at 0.
struct SimulatedClock {
  using duration = Duration;
};

using Instant = std::chrono::time_point<SimulatedClock, Duration>;

constexpr double to_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

}  // namespace popnetcod
