#pragma once

#include <string>

#include "experiment/experiment.hpp"
#include "popnetcod/simulate.hpp"

// Results and experiments as JSON. Readers throw InputError with the cause; the caller adds the place.
namespace popnetcod::experiment {

/// The newest version of a results folder that this program reads, and the one it writes.
inline constexpr int results_format = 1;

/// What `run --json` prints.
std::string to_json(const Results& results);
/// The same, after the settings that tell this run from others.
std::string to_json(const Experiment& experiment, std::size_t run, const Results& results);
/// That, with the percentiles of download time, which would swamp what is printed.
std::string to_stored_json(const Experiment& experiment, std::size_t run, const Results& results);
Results results_from_json(const std::string& json);

std::string to_json(const Experiment& experiment);
Experiment experiment_from_json(const std::string& json);

}  // namespace popnetcod::experiment
