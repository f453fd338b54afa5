#pragma once

#include <algorithm>
#include <vector>

#include "base/random.hpp"

namespace popnetcod::workload {

/// Zipf-Mandelbrot popularity: item i, from 0, has the weight (i + 1 + shift)^-exponent.
class Zipf {
 public:
  /// From this item on, the weights' integral stands for their sum to eleven digits.
  static constexpr std::size_t short_table = std::size_t{1} << 20U;

  /// The first `listed` items are summed in a table, and the others take no memory.
  Zipf(std::size_t items, double exponent, double shift, std::size_t listed = SIZE_MAX);

  std::uint32_t draw(Random& random) const {
    if (cumulative_.empty()) return static_cast<std::uint32_t>(random.below(items_));
    const double chance = random.uniform();
    const double sum = chance * total_;
    if (sum > cumulative_.back()) return unlisted_at(sum - cumulative_.back());
    const auto part = static_cast<std::uint32_t>(chance * parts_);
    return static_cast<std::uint32_t>(
        std::lower_bound(cumulative_.begin() + starts_[part], cumulative_.begin() + starts_[part + 1], sum) -
        cumulative_.begin());
  }

  [[nodiscard]] double probability(std::size_t item) const;

 private:
  /// An antiderivative of the weights.
  [[nodiscard]] double integral(double x) const;
  /// Where the item's share of the integral begins.
  [[nodiscard]] double edge_of(std::size_t item) const { return static_cast<double>(item) + 0.5 + shift_; }
  [[nodiscard]] std::uint32_t unlisted_at(double sum) const;

  std::size_t items_;
  double exponent_;
  double shift_;
  std::vector<double> cumulative_;  ///< Empty if all are equally popular.
  double total_ = 0;
  /// The first item of each of these equal parts of the total, and the end. Most searches are thus over at once.
  std::vector<std::uint32_t> starts_;
  double parts_ = 0;
};

}  // namespace popnetcod::workload
