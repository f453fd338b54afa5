#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "base/units.hpp"

namespace popnetcod {

/// A sum that a year of nanoseconds, a billion times, does not overflow.
struct WideSum {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  void add(std::uint64_t value) {
    high += value >> 28U;
    low += value & 0xFFFFFFFU;
  }
  [[nodiscard]] double value() const { return static_cast<double>(high) * 0x1p28 + static_cast<double>(low); }
};

/// Counts whole numbers: exactly below 256, and to within 0.4 % above. Sums of integers do not depend on
/// their order, so histograms add up alike for any number of threads.
struct Histogram {
  std::vector<std::uint64_t> buckets;
  std::uint64_t count = 0;
  WideSum sum;

  void add(std::uint64_t value) {
    const auto shift = static_cast<std::uint64_t>(std::bit_width(value >> 8U));
    const std::size_t bucket = 128 * shift + (value >> shift);
    if (bucket >= buckets.size()) buckets.resize(bucket + 1);
    ++buckets[bucket];
    ++count;
    sum.add(value);
  }

  void add_buckets(const Histogram& other) {
    if (other.buckets.size() > buckets.size()) buckets.resize(other.buckets.size());
    for (std::size_t i = 0; i < other.buckets.size(); ++i) buckets[i] += other.buckets[i];
  }

  [[nodiscard]] double mean() const { return mean_of(sum.value(), count); }

  /// The least value that `percent` of all do not exceed.
  [[nodiscard]] double percentile(unsigned percent) const {
    std::uint64_t seen = 0;
    for (std::size_t bucket = 0; bucket < buckets.size(); ++bucket) {
      seen += buckets[bucket];
      if (seen == 0 || 100 * seen < percent * count) continue;
      const std::size_t shift = bucket < 256 ? 0 : bucket / 128 - 1;
      const std::uint64_t middle = ((bucket - 128 * shift) << shift) + ((std::uint64_t{1} << shift) >> 1U);
      return static_cast<double>(middle);
    }
    return mean();  // Of nothing.
  }
};

}  // namespace popnetcod
