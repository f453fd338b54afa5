#pragma once

#include <vector>

#include "popnetcod/cache_policy.hpp"

namespace popnetcod::policy {

PolicyInfo popnetcod();
PolicyInfo lookahead();
/// `no-cache` and `lce-nolimit`, then every pair of a placement and an eviction rule.
std::vector<PolicyInfo> baselines();

}  // namespace popnetcod::policy
