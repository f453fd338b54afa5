#pragma once

#include "experiment/outcome.hpp"
#include "report/table.hpp"

// The tables of a results folder, for programs.
namespace popnetcod::report {

/// A row for each run.
void list_results(const experiment::Outcome& outcome, const RowSink& sink);
/// Writes results.csv, and for a sweep summary.csv and differences.csv.
void write_tables(const std::filesystem::path& folder, const experiment::Outcome& outcome);

}  // namespace popnetcod::report
