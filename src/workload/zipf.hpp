#pragma once

#include <algorithm>
#include <vector>

#include "base/random.hpp"

namespace popnetcod::workload {

/// Zipf-Mandelbrot popularity: item i, from 0, has the weight (i + 1 + shift)^-exponent.
class Zipf {
 public:
  Zipf(std::size_t items, double exponent, double shift) : items_(items) {
    if (exponent == 0) return;
    double sum = 0;
    cumulative_.reserve(items);
    for (std::size_t i = 1; i <= items; ++i)
      cumulative_.push_back(sum += portable_pow(static_cast<double>(i) + shift, -exponent));
  }

  std::uint32_t draw(Random& random) const {
    if (cumulative_.empty()) return static_cast<std::uint32_t>(random.below(items_));
    return static_cast<std::uint32_t>(std::ranges::lower_bound(cumulative_, random.uniform() * cumulative_.back()) -
                                      cumulative_.begin());
  }

  [[nodiscard]] double probability(std::size_t item) const {
    if (cumulative_.empty()) return 1 / static_cast<double>(items_);
    return (cumulative_[item] - (item == 0 ? 0 : cumulative_[item - 1])) / cumulative_.back();
  }

 private:
  std::size_t items_;
  std::vector<double> cumulative_;  ///< Empty if all are equally popular.
};

}  // namespace popnetcod::workload
