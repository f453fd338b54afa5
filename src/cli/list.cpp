#include <set>

#include "cli/command.hpp"
#include "coding/backends.hpp"
#include "policy/builtin.hpp"
#include "report/table.hpp"
#include "scenario/presets.hpp"
#include "strategy/builtin.hpp"

namespace popnetcod::cli {
namespace {

int list(const Invocation& invocation) {
  report::Table table{{{"Policies"}}, 2};
  std::set<std::string> pairs;
  for (const auto& placement : policy::placement_summaries()) {
    for (const auto& eviction : policy::eviction_summaries()) pairs.insert(placement.second + "; " + eviction.second);
  }
  for (const PolicyInfo& policy : invocation.policies.all()) {
    if (!pairs.contains(policy.summary)) table.rows.push_back({"  " + policy.name, policy.summary});
  }
  table.rows.push_back({"  PLACEMENT-EVICTION", "any pair of the following, such as lce-lru or probcache-sieve"});
  for (const auto& [title, rules] :
       {std::pair{"Placements", policy::placement_summaries()}, {"Evictions", policy::eviction_summaries()}}) {
    table.rows.insert(table.rows.end(), {{}, {title}});
    for (const auto& [name, summary] : rules) table.rows.push_back({"  " + name, summary});
  }
  table.rows.insert(table.rows.end(), {{}, {"Forwarding strategies"}});
  for (const strategy::StrategyInfo& known : strategy::all())
    table.rows.push_back({"  " + std::string(known.name), std::string(known.summary)});
  table.rows.insert(table.rows.end(), {{}, {"Presets"}});
  for (const scenario::Preset& preset : scenario::presets())
    table.rows.push_back({"  " + std::string(preset.name), std::string(preset.summary)});
  table.rows.insert(table.rows.end(), {{}, {"Back ends"}, {"  auto", "here, " + coding::choose_backend("auto").name}});
  for (const coding::BackendOption& backend : coding::backend_options()) {
    const std::string obstacle = backend.obstacle(0);
    table.rows.push_back(
        {"  " + backend.name, backend.summary + (obstacle.empty() ? "" : " (unavailable: " + obstacle + ")")});
  }
  invocation.console.print(table.to_text());
  return 0;
}

}  // namespace

Command list_command() { return {"list", "List the policies, strategies, presets and back ends", "list", {}, list}; }

}  // namespace popnetcod::cli
