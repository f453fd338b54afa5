#pragma once

#include "popnetcod/cache_policy.hpp"

namespace popnetcod::policy {

PolicyInfo no_cache();
PolicyInfo no_limit();
PolicyInfo codingcache();
/// Every placement rule with each of these eviction rules.
std::vector<PolicyInfo> pairs(std::initializer_list<std::string_view> eviction_names);

/// Names, and what each does.
using Summaries = std::vector<std::pair<std::string, std::string>>;
Summaries placement_summaries();
Summaries eviction_summaries();

}  // namespace popnetcod::policy
