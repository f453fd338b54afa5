#include "report/baseline.hpp"

#include <algorithm>

namespace popnetcod::report {

Baseline Baseline::usual(const experiment::Experiment& experiment, std::size_t axis) {
  const auto& [key, values] = experiment.axes[axis];
  if (key != "policy" && key != "coding") return {axis, 0};
  const auto found = std::ranges::find(values, key == "policy" ? "lce-lru" : "false");
  return {axis, found == values.end() ? 0 : static_cast<std::size_t>(found - values.begin())};
}

std::size_t Baseline::cell_for(const experiment::Experiment& experiment, std::size_t cell) const {
  experiment::Point point = experiment.point(cell);
  point[axis] = value;
  return experiment.run_at(point);
}

bool Baseline::has(const experiment::Outcome& outcome, const std::string& key) const {
  return std::ranges::any_of(outcome.results, [&](const auto& run) {
    return outcome.experiment.point(run.first)[axis] == value && experiment::value_of(run.second, key);
  });
}

}  // namespace popnetcod::report
