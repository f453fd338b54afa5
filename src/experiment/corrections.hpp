#pragma once

#include "popnetcod/simulate.hpp"
#include "scenario/settings.hpp"

// Which stored results today's program would not give. docs/upgrading.md lists the corrections.
namespace popnetcod::experiment {

/// The first release after the one that made these results, such as "1.1"; empty if they are today's.
std::string_view next_release(const Results& results);

/// Whether a correction since then may touch them. In doubt, it does.
bool may_be_corrected(const scenario::Settings& settings, const Results& results);

}  // namespace popnetcod::experiment
