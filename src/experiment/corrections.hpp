#pragma once

#include "popnetcod/simulate.hpp"
#include "scenario/settings.hpp"

// Which stored runs a corrected result outdates. docs/library.md lists the corrections.
namespace popnetcod::experiment {

bool is_from_first_release(const Results& results);

/// For a run of release 1.0. It errs toward yes.
bool may_be_corrected(const scenario::Settings& settings, const Results& results);

}  // namespace popnetcod::experiment
