#include <set>

#include "cli/command.hpp"
#include "coding/backends.hpp"
#include "policy/baselines.hpp"
#include "report/table.hpp"
#include "scenario/presets.hpp"

namespace popnetcod::cli {
namespace {

int list(const Invocation& invocation) {
  report::Table table{{{"Policies"}}, 2};
  std::set<std::string> pairs;
  for (const auto& placement : policy::placement_summaries()) {
    for (const auto& eviction : policy::eviction_summaries()) pairs.insert(placement.first + "-" + eviction.first);
  }
  for (const PolicyInfo& policy : invocation.parts.policies.all()) {
    if (!pairs.contains(policy.name)) table.rows.push_back({"  " + policy.name, policy.summary});
  }
  table.rows.push_back({"  PLACEMENT-EVICTION", "any pair of the following, such as lce-lru or probcache-sieve"});
  for (const auto& [title, rules] :
       {std::pair{"Placements", policy::placement_summaries()}, {"Evictions", policy::eviction_summaries()}}) {
    table.rows.insert(table.rows.end(), {{}, {title}});
    for (const auto& [name, summary] : rules) table.rows.push_back({"  " + name, summary});
  }
  const auto add = [&](const char* title, const auto& parts) {
    table.rows.insert(table.rows.end(), {{}, {title}});
    for (const auto& part : parts) table.rows.push_back({"  " + std::string(part.name), std::string(part.summary)});
  };
  add("Forwarding strategies", invocation.parts.strategies.all());
  add("Congestion controls", invocation.parts.controls.all());
  add("Queue disciplines", invocation.parts.queue_disciplines.all());
  add("Adaptation rules", invocation.parts.adaptation_rules.all());
  add("Presets", scenario::presets());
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

Command list_command() {
  return {"list", "List the policies, strategies and other parts, the presets and back ends", "list", {}, list};
}

}  // namespace popnetcod::cli
