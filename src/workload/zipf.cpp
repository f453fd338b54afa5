#include "workload/zipf.hpp"

#include <bit>

namespace popnetcod::workload {
namespace {

/// Nearer to 1 than this, the general integral loses its digits.
bool is_harmonic(double exponent) { return std::abs(1 - exponent) < 1e-7; }

}  // namespace

Zipf::Zipf(std::size_t items, double exponent, double shift, std::size_t listed)
    : items_(items), exponent_(exponent), shift_(shift) {
  if (exponent == 0) return;
  listed = std::min(listed, items);
  cumulative_.reserve(listed);
  for (std::size_t i = 1; i <= listed; ++i)
    cumulative_.push_back(total_ += portable_pow(static_cast<double>(i) + shift, -exponent));
  total_ += integral(edge_of(items)) - integral(edge_of(listed));

  // A power of two, so that a part's bounds are exact.
  const std::size_t parts = std::min(std::bit_ceil(4 * listed), short_table);
  parts_ = static_cast<double>(parts);
  for (std::uint32_t item = 0; starts_.size() <= parts; starts_.push_back(item)) {
    const double sum = static_cast<double>(starts_.size()) / parts_ * total_;
    while (item < listed && cumulative_[item] < sum) ++item;
  }
}

double Zipf::probability(std::size_t item) const {
  if (cumulative_.empty()) return 1 / static_cast<double>(items_);
  if (item >= cumulative_.size()) return portable_pow(edge_of(item) + 0.5, -exponent_) / total_;
  return (cumulative_[item] - (item == 0 ? 0 : cumulative_[item - 1])) / total_;
}

double Zipf::integral(double x) const {
  return is_harmonic(exponent_) ? portable_log(x) : portable_pow(x, 1 - exponent_) / (1 - exponent_);
}

std::uint32_t Zipf::unlisted_at(double sum) const {
  const double area = integral(edge_of(cumulative_.size())) + sum;
  const double power = area * (1 - exponent_);
  if (!is_harmonic(exponent_) && power <= 0) return static_cast<std::uint32_t>(items_ - 1);  // By rounding.
  const double x = is_harmonic(exponent_) ? portable_exp(area) : portable_pow(power, 1 / (1 - exponent_));
  return static_cast<std::uint32_t>(
      std::clamp(x - edge_of(0), static_cast<double>(cumulative_.size()), static_cast<double>(items_ - 1)));
}

}  // namespace popnetcod::workload
