#pragma once

#include <optional>
#include <span>

namespace popnetcod::experiment {

/// A mean, with its 95 % confidence interval by Student's t.
struct Estimate {
  std::size_t count = 0;
  double mean = 0;
  std::optional<double> half_width{};  ///< Needs two samples.
  double standard_error = 0;

  [[nodiscard]] double low() const { return mean - half_width.value_or(0); }
  [[nodiscard]] double high() const { return mean + half_width.value_or(0); }
};

Estimate estimate(std::span<const double> samples);

}  // namespace popnetcod::experiment
