#pragma once

#include "experiment/experiment.hpp"
#include "scenario/network.hpp"

namespace popnetcod::experiment {

/// A warning for each thing that changes along with a varied key, and that a reader would put down to that key.
std::vector<std::string> hidden_differences(const Experiment& experiment, const scenario::Settings& base,
                                            const scenario::Network& network);

}  // namespace popnetcod::experiment
