#pragma once

#include "plan/plan.hpp"

namespace popnetcod::plan {

/// A note for each key that was changed but that the scenario cannot use. A limit that is never reached draws none.
std::vector<std::string> unused_keys(const Plan& plan);

}  // namespace popnetcod::plan
