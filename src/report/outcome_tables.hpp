#pragma once

#include "experiment/outcome.hpp"
#include "report/table.hpp"

namespace popnetcod::report {

/// A row for each run.
void list_results(const experiment::Outcome& outcome, const RowSink& sink);
/// Writes results.csv, and for a sweep summary.csv and differences.csv.
void write_tables(const std::filesystem::path& folder, const experiment::Outcome& outcome);

/// A row for each cell, with the main metrics.
Table means_table(const experiment::Outcome& outcome);
/// A row for each cell whose policy is not the baseline: `lce-lru` if it is there, and else the first.
Table differences_table(const experiment::Outcome& outcome);
/// What the figures in these two tables are.
std::string interval_caption(const experiment::Outcome& outcome);

}  // namespace popnetcod::report
