#pragma once

#include "run/run.hpp"

namespace popnetcod::run {

/// Runs the plan packet by packet. Throws InputError at the start if it cannot fit in memory.
measure::Record simulate_packets(const plan::Plan& plan, const RunOptions& options, const BackendChoice& backends,
                                 host::Cluster& cluster, const Observation& observation);

}  // namespace popnetcod::run
