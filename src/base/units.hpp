#pragma once

#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>

#include "popnetcod/time.hpp"

namespace popnetcod {

inline constexpr Instant never = Instant::max();

inline Duration from_seconds(double seconds) { return Duration(std::llround(seconds * 1e9)); }

struct BitRate {
  std::uint64_t bits_per_second = 0;
  friend auto operator<=>(BitRate, BitRate) = default;
};

/// The position that an id stands for.
template <class Id>
  requires std::is_enum_v<Id>
constexpr std::size_t index(Id id) {
  return static_cast<std::size_t>(id);
}

template <class Id>
constexpr Id id_at(std::size_t position) {
  return static_cast<Id>(position);
}

enum class NodeId : std::uint32_t {};

constexpr std::uint64_t divide_up(std::uint64_t value, std::uint64_t divisor) {
  return (value + divisor - 1) / divisor;
}

/// part / whole, and 0 of nothing.
template <class Part, class Whole>
constexpr double share(Part part, Whole whole) {
  return whole == 0 ? 0.0 : static_cast<double>(part) / static_cast<double>(whole);
}

/// sum / count, and not a number of nothing. Results show that as null.
template <class Sum, class Count>
constexpr double mean_of(Sum sum, Count count) {
  return count == 0 ? std::numeric_limits<double>::quiet_NaN() : share(sum, count);
}

}  // namespace popnetcod
