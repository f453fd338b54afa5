#pragma once

#include "popnetcod/registry.hpp"

namespace popnetcod::central {

PolicyInfo vip();
PolicyInfo nccm();
PolicyInfo belady();
PolicyInfo belady_bypass();
StrategyInfo hash_routing();
StrategyInfo hash_routing_asymmetric();
StrategyInfo hash_routing_multicast();
StrategyInfo nearest_replica();

}  // namespace popnetcod::central
