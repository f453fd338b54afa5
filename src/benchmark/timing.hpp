#pragma once

#include <functional>
#include <span>

#include "benchmark/rig.hpp"
#include "coding/backends.hpp"

namespace popnetcod::benchmark {

/// Nanoseconds for each packet, for each back end. They take turns, so that noise meets all alike, and each one's
/// best turn counts. Throws if one's output differs from the scalar reference's.
std::vector<double> time_in_turns(std::span<const coding::BackendOption> backends, const Shape& shape, int turns);

}  // namespace popnetcod::benchmark
