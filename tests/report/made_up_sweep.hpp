#pragma once

#include "experiment/json.hpp"
#include "experiment/outcome.hpp"
#include "support/program.hpp"

namespace popnetcod::test {

/// A sweep of objects whose runs have the given metrics, in the order of the runs: the seed changes fastest.
inline experiment::Outcome made_up_sweep(const std::vector<experiment::Axis>& varied, const Arguments& seeds,
                                         const std::map<std::string, std::vector<double>>& metrics) {
  std::vector<experiment::Axis> axes = varied;
  axes.push_back({"seed", seeds});
  experiment::Outcome outcome{experiment::make_experiment("sweep", scenario::Settings(), axes)};
  for (const auto& [key, values] : metrics) {
    for (std::size_t run = 0; run < values.size(); ++run) outcome.results[run].metrics.emplace_back(key, values[run]);
  }
  return outcome;
}

/// Returns the folder.
inline std::string save_sweep(Scratch& scratch, const experiment::Outcome& outcome) {
  scratch.write("sweep/experiment.json", to_json(outcome.experiment));
  for (const auto& [run, results] : outcome.results) {
    const std::string number = std::to_string(run + 1);
    scratch.write("sweep/runs/" + std::string(5 - number.size(), '0') + number + ".json",
                  to_stored_json(outcome.experiment, run, results));
  }
  return scratch / "sweep";
}

}  // namespace popnetcod::test
