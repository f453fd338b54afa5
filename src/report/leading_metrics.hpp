#pragma once

#include "experiment/outcome.hpp"

// Which metrics a sweep shows first.
namespace popnetcod::report {

/// Those that the sweep's variables move, the most telling first. What it costs to run is left out.
std::vector<std::string> moved_metrics(const experiment::Outcome& outcome);

/// The first `most` of the moved ones. If those are fewer than `least`, the usual ones make up the number.
std::vector<std::string> leading_metrics(const experiment::Outcome& outcome, std::size_t least, std::size_t most);

/// The cells with the lowest and the highest mean. Nothing if no run has a value.
std::optional<std::pair<std::size_t, std::size_t>> extreme_cells(const experiment::Outcome& outcome,
                                                                 const std::string& key);

}  // namespace popnetcod::report
