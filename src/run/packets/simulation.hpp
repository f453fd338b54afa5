#pragma once

#include <functional>

#include "host/cluster.hpp"
#include "measure/record.hpp"
#include "plan/plan.hpp"
#include "popnetcod/simulate.hpp"
#include "run/backend_choice.hpp"

namespace popnetcod::run {

/// What to keep of a run besides its totals.
struct Observation {
  Duration period{};     ///< 0 for no snapshots.
  bool tracers = false;  ///< Snapshots have the faces and the answers too.
  /// Called in the root process, at each multiple of the period and once after the last delivery.
  std::function<void(const measure::Snapshot&)> on_snapshot{};
};

/// The threads that `options` mean for this process.
std::size_t threads_of(const RunOptions& options, const host::Cluster& cluster);
BackendChoice choose_backends(const plan::Plan& plan, const RunOptions& options, const host::Cluster& cluster);

/// Runs the plan over all the cluster's processes. Throws InputError at the start if it cannot fit in memory.
measure::Record run_simulation(const plan::Plan& plan, const RunOptions& options, const BackendChoice& backends,
                               host::Cluster& cluster, const Observation& observation = {});

}  // namespace popnetcod::run
