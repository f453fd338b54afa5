#pragma once

#include <functional>
#include <span>

#include "coding/backends.hpp"
#include "coding/bench_rig.hpp"

namespace popnetcod::coding {

/// Nanoseconds for each packet, for each back end. They take turns, so that noise meets all alike, and each one's
/// best turn counts. Throws if one's output differs from the scalar reference's.
std::vector<double> time_side_by_side(std::span<const BackendOption> backends, const BenchShape& shape);

}  // namespace popnetcod::coding
