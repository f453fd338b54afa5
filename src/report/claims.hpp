#pragma once

#include <span>

#include "experiment/outcome.hpp"
#include "report/table.hpp"

namespace popnetcod::report {

/// "holds" if every interval lies above 0, "does not hold" if one lies at or below it, and else "undecided".
std::string verdict(std::span<const experiment::Estimate> must_be_positive);

/// Each claim of the paper's results section, beside what the sweep over its policies and store sizes measured.
Table claims_table(const experiment::Outcome& paper);

}  // namespace popnetcod::report
