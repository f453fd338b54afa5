#pragma once

#include <string>

#include "experiment/outcome.hpp"

namespace popnetcod::report {

/// The value of one setting with which its other values are compared.
struct Baseline {
  std::size_t axis;
  std::size_t value;

  /// `lce-lru` among policies, plain NDN among protocols, and else the first value.
  static Baseline usual(const experiment::Experiment& experiment, std::size_t axis);
  /// The cell that differs from this one only in having the baseline's value.
  [[nodiscard]] std::size_t cell_for(const experiment::Experiment& experiment, std::size_t cell) const;
  /// Whether any run with the baseline's value has this metric.
  [[nodiscard]] bool has(const experiment::Outcome& outcome, const std::string& key) const;
};

}  // namespace popnetcod::report
