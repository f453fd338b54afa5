#pragma once

#include <map>
#include <optional>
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
  /// The metrics' keys, then "share_NAME" for each representation.
  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] Estimate mean(std::size_t cell, const std::string& key) const;
  /// `cell` minus `baseline`, paired by seed.
  [[nodiscard]] Estimate difference(std::size_t cell, std::size_t baseline, const std::string& key) const;
};

inline constexpr std::string_view share_prefix = "share_";

/// By a key of Outcome::keys().
std::optional<double> value_of(const Results& results, const std::string& key);

}  // namespace popnetcod::experiment
