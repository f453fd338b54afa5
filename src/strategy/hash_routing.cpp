// Symmetric hash-routing (Saino, Psaras, Pavlou; ICN 2013). Prefix in ndn/directory.hpp gives each name its home and
// its two legs; on each, an Interest takes the best route.
#include "strategy/builtin.hpp"

namespace popnetcod::strategy {

StrategyInfo hash_routing() {
  return {.name = "hash-routing",
          .summary = "by way of the name's home router, the only one that stores it",
          .make = best_route().make,
          .goes_by_home = true};
}

}  // namespace popnetcod::strategy
