#pragma once

#include "measure/record.hpp"
#include "plan/plan.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::measure {

/// Adds a note for each sign that the results say more about a limit than about the network.
void add_warnings(const plan::Plan& plan, const Record& record, Results& results);

}  // namespace popnetcod::measure
