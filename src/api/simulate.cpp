#include "popnetcod/simulate.hpp"

#include <algorithm>

#include "api/scenario.hpp"
#include "experiment/download_times.hpp"
#include "experiment/json.hpp"
#include "run/run.hpp"
#include "text/words.hpp"

namespace popnetcod {

double Results::operator[](std::string_view key) const {
  const auto found = std::ranges::find(metrics, key, &Values::value_type::first);
  if (found != metrics.end()) return found->second;
  std::vector<std::string> keys(metrics.size());
  std::ranges::transform(metrics, keys.begin(), &Values::value_type::first);
  throw InputError(text::unknown("metric", key, keys));
}

std::string Results::json() const { return experiment::to_json(*this); }

Results simulate(const Scenario& scenario, const RunOptions& options) {
  host::Cluster alone;
  run::Finished finished = run::run(ScenarioAccess::settings(scenario), options, alone);
  return experiment::with_download_times(std::move(finished.results), finished.record);
}

}  // namespace popnetcod
