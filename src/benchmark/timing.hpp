#pragma once

#include <optional>
#include <span>

#include "benchmark/rig.hpp"
#include "coding/backends.hpp"

namespace popnetcod::benchmark {

/// Nanoseconds for each packet, for each back end. Each one's best turn counts.
/// Throws if one's output differs from the scalar reference's.
std::vector<double> time_in_turns(std::span<const coding::BackendOption> backends, const Shape& shape, int turns);

/// The most byte products in a nanosecond that a core's best instructions give, with all operands in registers.
/// Nothing on a CPU for which we have no kernel of our own.
std::optional<double> core_limit(int turns);

}  // namespace popnetcod::benchmark
