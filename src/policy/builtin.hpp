#pragma once

#include <vector>

#include "popnetcod/cache_policy.hpp"

namespace popnetcod::policy {

PolicyInfo popnetcod();
PolicyInfo popnetcod_eager();
PolicyInfo lookahead();
PolicyInfo wave();
PolicyInfo progressive();
PolicyInfo codingcache();
PolicyInfo popcaching();
// These see more than their own router, and are in src/central.
PolicyInfo vip();
PolicyInfo nccm();
PolicyInfo belady();
PolicyInfo belady_bypass();

/// `no-cache` and `lce-nolimit`, then every pair of a placement and an eviction rule.
std::vector<PolicyInfo> baselines();

/// Names, and what each does.
using Summaries = std::vector<std::pair<std::string, std::string>>;
Summaries placement_summaries();
Summaries eviction_summaries();

}  // namespace popnetcod::policy
