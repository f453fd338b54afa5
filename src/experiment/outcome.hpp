#pragma once

#include <map>
#include <optional>
#include <ranges>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"
#include "experiment/statistics.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::experiment {

/// An experiment with the results that it has so far. A *cell* is the runs that differ only in their seed,
/// and is named by the first of them.
struct Outcome {
  Experiment experiment;
  std::map<std::size_t, Results> results{};  ///< By run.

  [[nodiscard]] std::vector<std::size_t> cells() const;
  /// Those of its runs that are done.
  [[nodiscard]] auto runs_of(std::size_t cell) const {
    return std::ranges::subrange(results.lower_bound(cell), results.lower_bound(cell + experiment.seeds()));
  }
  /// The keys of the metrics that any run has, then "share_NAME" for each representation.
  [[nodiscard]] std::vector<std::string> keys() const;
  /// The greatest magnitude in any run. Nothing if no run has a value.
  [[nodiscard]] std::optional<double> largest(const std::string& key) const;
  [[nodiscard]] Estimate mean(std::size_t cell, const std::string& key) const;
  /// `cell` minus `baseline`, paired by seed.
  [[nodiscard]] Estimate difference(std::size_t cell, std::size_t baseline, const std::string& key) const;
  /// The same, with each seed's difference as a share of its baseline, which must not be 0.
  [[nodiscard]] Estimate relative_difference(std::size_t cell, std::size_t baseline, const std::string& key) const;
};

inline constexpr std::string_view share_prefix = "share_";

/// By a key of Outcome::keys().
std::optional<double> value_of(const Results& results, const std::string& key);

}  // namespace popnetcod::experiment
