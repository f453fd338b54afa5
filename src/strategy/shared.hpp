#pragma once

#include <algorithm>
#include <boost/container/small_vector.hpp>

#include "popnetcod/strategy.hpp"

namespace popnetcod::strategy {

// Other parts build on these two.
StrategyInfo least_loaded();
StrategyInfo best_route();

/// Of the hops that pass the test, the one at this position in the order of the links. Draws go by that order, so that
/// they do not depend on the costs.
template <class Test>
Face nth_listed(std::span<const NextHop> hops, std::size_t position, Test test) {
  boost::container::small_vector<std::pair<std::uint16_t, Face>, 8> passed;
  for (const NextHop& hop : hops) {
    if (test(hop)) passed.emplace_back(hop.listed, hop.face);
  }
  if (!std::ranges::is_sorted(passed)) std::ranges::sort(passed);
  return passed[position].second;
}

}  // namespace popnetcod::strategy
