#pragma once

#include <functional>
#include <memory>

#include "host/cluster.hpp"
#include "measure/record.hpp"
#include "run/backend_choice.hpp"

namespace popnetcod::run {

/// What to keep of a run besides its totals.
struct Observation {
  Duration period{};     ///< 0 for no snapshots.
  bool tracers = false;  ///< Snapshots have the faces and the answers too.
  /// Called in the root process, at each multiple of the period and once after the last delivery.
  std::function<void(const measure::Snapshot&)> on_snapshot{};
};

/// Where a caller takes part. Any can be left out.
struct Hooks {
  formats::ReadingProgress on_reading{};
  /// In place of a choice for this run alone.
  std::function<BackendChoice(const plan::Plan&)> choose_backends{};
  /// Once all input has been found good, and before anything is simulated. The plan lasts as long as the result.
  std::function<Observation(const plan::Plan&, const BackendChoice&)> on_ready{};
};

/// The record and the results are whole only in the root process.
struct Finished {
  std::unique_ptr<const plan::Plan> plan;
  measure::Record record{};
  Results results{};
};

/// The threads that `options` mean for this process.
std::size_t threads_of(const RunOptions& options, const host::Cluster& cluster);

/// Plans a scenario, chooses a back end, simulates over all the cluster's processes, and sums up. Every run comes
/// through here.
Finished run(const scenario::Settings& settings, const RunOptions& options, host::Cluster& cluster,
             const Hooks& hooks = {});

}  // namespace popnetcod::run
