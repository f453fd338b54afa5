#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "popnetcod/error.hpp"
#include "popnetcod/export.hpp"
#include "popnetcod/scenario.hpp"

namespace popnetcod {

/// How to run a simulation. None of it changes the results.
struct RunOptions {
  std::string backend = "auto";
  std::size_t threads = 0;  ///< 0 is all cores.
  /// Called now and then with the share of the work done. Return false to stop; simulate() throws Cancelled.
  std::function<bool(double done)> on_progress{};
  /// What a CUDA back end puts on the device: "payload", "all", or "auto" for whichever a short trial favours.
  std::string gpu_work = "auto";
};

struct POPNETCOD_API Results {
  using Values = std::vector<std::pair<std::string, double>>;

  /// A hash of every delivery's time, node, name and coefficients.
  std::string digest;
  std::string backend;
  /// The numbers that `popnetcod run --json` prints, under the same keys. A mean over nothing is NaN here, and null
  /// there.
  Values metrics;
  /// The share of segments in each representation, from the lowest.
  Values representation_share;
  /// What was guessed, dropped or left unfinished.
  std::vector<std::string> notes;
  /// Those of the notes that put the figures in doubt.
  std::vector<std::string> warnings{};
  /// Of the completed requests, from the 0th percentile to the 100th. Empty if there were none.
  std::vector<double> download_time_percentiles_ms{};

  /// results["hit_rate"]. Throws InputError for an unknown key.
  [[nodiscard]] double operator[](std::string_view key) const;
  /// What `popnetcod run --json` prints.
  [[nodiscard]] std::string json() const;
};

/// Runs one simulation in this process. Several can run at once.
POPNETCOD_API Results simulate(const Scenario& scenario, const RunOptions& options = {});

}  // namespace popnetcod
