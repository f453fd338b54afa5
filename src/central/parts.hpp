#pragma once

#include "popnetcod/registry.hpp"

namespace popnetcod::central {

PolicyInfo vip();
PolicyInfo nccm();
PolicyInfo belady();
PolicyInfo belady_bypass();
StrategyInfo hash_routing();

}  // namespace popnetcod::central
