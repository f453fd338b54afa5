#include "cli/command.hpp"
#include "coding/backends.hpp"
#include "report/table.hpp"
#include "scenario/presets.hpp"
#include "strategy/builtin.hpp"

namespace popnetcod::cli {
namespace {

int list(const Invocation& invocation) {
  report::Table table{{{"Policies"}}, 2};
  for (const PolicyInfo& policy : invocation.policies.all()) table.rows.push_back({"  " + policy.name, policy.summary});
  table.rows.insert(table.rows.end(), {{}, {"Forwarding strategies"}});
  for (const strategy::StrategyInfo& known : strategy::all())
    table.rows.push_back({"  " + std::string(known.name), std::string(known.summary)});
  table.rows.insert(table.rows.end(), {{}, {"Presets"}});
  for (const scenario::Preset& preset : scenario::presets())
    table.rows.push_back({"  " + std::string(preset.name), std::string(preset.summary)});
  table.rows.insert(table.rows.end(), {{}, {"Back ends"}, {"  auto", "here, " + coding::choose_backend("auto").name}});
  for (const coding::BackendOption& backend : coding::backend_options()) {
    const std::string obstacle = backend.obstacle();
    table.rows.push_back(
        {"  " + backend.name, backend.summary + (obstacle.empty() ? "" : " (unavailable: " + obstacle + ")")});
  }
  invocation.console.print(table.to_text());
  return 0;
}

}  // namespace

Command list_command() { return {"list", "List the policies, strategies, presets and back ends", "list", {}, list}; }

}  // namespace popnetcod::cli
