#pragma once

#include "experiment/plan.hpp"
#include "experiment/record.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::experiment {

/// Adds a note for each sign that the results say more about a limit than about the network.
void add_warnings(const Plan& plan, const Record& record, Results& results);

}  // namespace popnetcod::experiment
