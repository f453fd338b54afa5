#pragma once

#include "plan/plan.hpp"

namespace popnetcod::plan {

/// Throws InputError for a combination of protocol and other features that makes no sense, and notes one that works
/// only in part.
void check_protocol(Plan& plan);

}  // namespace popnetcod::plan
