#pragma once

#include "plan/plan.hpp"

namespace popnetcod::plan {

/// Throws InputError for what the scenario's engine cannot model. Notes a long run that needs no packets.
void check_engine(Plan& plan);

}  // namespace popnetcod::plan
