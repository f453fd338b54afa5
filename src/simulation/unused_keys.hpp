#pragma once

#include "simulation/plan.hpp"

namespace popnetcod::simulation {

/// A note for each key that was changed but that the scenario cannot use. A limit that is never reached draws none.
std::vector<std::string> unused_keys(const Plan& plan);

}  // namespace popnetcod::simulation
