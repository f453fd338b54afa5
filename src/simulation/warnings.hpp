#pragma once

#include "popnetcod/simulate.hpp"
#include "simulation/plan.hpp"
#include "simulation/record.hpp"

namespace popnetcod::simulation {

/// Adds a note for each sign that the results say more about a limit than about the network.
void add_warnings(const Plan& plan, const Record& record, Results& results);

}  // namespace popnetcod::simulation
