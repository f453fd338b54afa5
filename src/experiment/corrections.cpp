#include "experiment/corrections.hpp"

#include <algorithm>
#include <array>

#include "experiment/outcome.hpp"

namespace popnetcod::experiment {

bool is_from_first_release(const Results& results) { return !value_of(results, "request_hit_ratio"); }

bool may_be_corrected(const scenario::Settings& settings, const Results& results) {
  std::string policies;
  for (const char* key : {"policy", "cache.edge_policy", "cache.core_policy", "cache.node_policies"})
    policies += settings.get(key) + " ";
  const auto uses = [&](const char* part) { return policies.find(part) != std::string::npos; };
  return std::ranges::any_of(std::array{"-lfu", "-sieve", "lcd-", "cl4m-", "probcache-", "lookahead"}, uses) ||
         value_of(results, "timeouts") > 0 || settings.object_warm_up > 0 || !settings.trace_file.empty() ||
         !settings.topology_file.empty() || settings.routing == "shortest";
}

}  // namespace popnetcod::experiment
