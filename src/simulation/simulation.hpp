#pragma once

#include <functional>

#include "host/cluster.hpp"
#include "popnetcod/simulate.hpp"
#include "simulation/backend_choice.hpp"
#include "simulation/plan.hpp"
#include "simulation/record.hpp"

namespace popnetcod::simulation {

/// What to keep of a run besides its totals.
struct Observation {
  Duration period{};     ///< 0 for no snapshots.
  bool tracers = false;  ///< Snapshots have the faces and the answers too.
  /// Called in the root process, at each multiple of the period and once after the last delivery.
  std::function<void(const Snapshot&)> on_snapshot{};
};

/// The threads that `options` mean for this process.
std::size_t threads_of(const RunOptions& options, const host::Cluster& cluster);
BackendChoice choose_backends(const Plan& plan, const RunOptions& options, const host::Cluster& cluster);

/// Runs the plan over all the cluster's processes. Throws InputError at the start if it cannot fit in memory.
Record run_simulation(const Plan& plan, const RunOptions& options, const BackendChoice& backends,
                      host::Cluster& cluster, const Observation& observation = {});

}  // namespace popnetcod::simulation
