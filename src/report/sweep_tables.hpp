#pragma once

#include "experiment/outcome.hpp"
#include "report/baseline.hpp"
#include "report/table.hpp"

// A sweep's results, for people.
namespace popnetcod::report {

enum class Headings : std::uint8_t { for_a_terminal, in_full };

/// The scenario's name, and the policy if all runs have the same.
std::string sweep_title(const experiment::Experiment& experiment);

/// The metrics that a table has unless told: the leading ones, and any sign of trouble.
std::vector<std::string> table_metrics(const experiment::Outcome& outcome);

/// A row for each cell.
Table means_table(const experiment::Outcome& outcome, const std::vector<std::string>& keys, Headings headings);
/// A row for each cell but the baseline's.
Table differences_table(const experiment::Outcome& outcome, const std::vector<std::string>& keys, Baseline baseline);
/// What the figures in these two tables are.
std::string interval_caption(const experiment::Outcome& outcome);

/// A row for each metric, with its key and its lowest and highest mean. Those that move come first.
Table ranges_table(const experiment::Outcome& outcome);

}  // namespace popnetcod::report
