#pragma once

#include <filesystem>
#include <functional>

#include "experiment/results_folder.hpp"
#include "host/cluster.hpp"

namespace popnetcod::experiment {

struct SweepOptions {
  RunOptions run;  ///< `threads` is for all runs of a process together.
  /// Hears the runs' notes through a NoteFilter, in the root process. Warnings wait for warnings_by_kind().
  std::function<void(const std::string&)> on_note;
  std::function<void(const std::string&)> on_failure;
};

/// Throws InputError if no run at all could start. It does not look for a GPU.
/// Returns warnings about the comparison as a whole.
std::vector<std::string> check_sweep(const Experiment& experiment, const scenario::Settings& settings,
                                     const RunOptions& options);

/// Does the runs that the folder lacks, over all the cluster's processes. Only the root has a folder.
/// A run that fails is reported, and the others go on.
void run_sweep(const Experiment& experiment, const scenario::Settings& settings, ResultsFolder* folder,
               const SweepOptions& options, host::Cluster& cluster);

}  // namespace popnetcod::experiment
