#include <array>

#include "popnetcod/error.hpp"
#include "strategy/builtin.hpp"
#include "text/words.hpp"

namespace popnetcod::strategy {

std::span<const StrategyInfo> all() {
  static const std::array strategies{least_loaded(), fewest_pending(), best_route(), multicast(), random_hop(),
                                     asf(),          hash_routing()};
  return strategies;
}

const StrategyInfo& find(std::string_view name) {
  std::vector<std::string> names;
  for (const StrategyInfo& strategy : all()) {
    if (strategy.name == name) return strategy;
    names.emplace_back(strategy.name);
  }
  throw InputError(text::unknown("strategy", name, names));
}

}  // namespace popnetcod::strategy
