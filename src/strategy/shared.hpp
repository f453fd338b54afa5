#pragma once

#include <algorithm>
#include <vector>

#include "popnetcod/strategy.hpp"

namespace popnetcod::strategy {

// Other parts build on these two.
StrategyInfo least_loaded();
StrategyInfo best_route();

inline std::vector<NextHop> in_listed_order(std::span<const NextHop> hops) {
  std::vector<NextHop> ordered(hops.begin(), hops.end());
  std::ranges::sort(ordered, {}, &NextHop::listed);
  return ordered;
}

/// Of the hops that pass the test, the one at this position in the order of the links. Draws go by that order, so that
/// they do not depend on the costs.
template <class Test>
Face nth_listed(std::span<const NextHop> hops, std::size_t position, Test test) {
  const auto nth_in = [&](std::span<const NextHop> ordered) {
    return std::ranges::find_if(ordered, [&](const NextHop& hop) { return test(hop) && position-- == 0; })->face;
  };
  return std::ranges::is_sorted(hops, {}, &NextHop::listed) ? nth_in(hops) : nth_in(in_listed_order(hops));
}

}  // namespace popnetcod::strategy
