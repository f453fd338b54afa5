#pragma once

#include "popnetcod/simulate.hpp"
#include "report/presentation.hpp"
#include "report/table.hpp"

// One run's metrics, for people.
namespace popnetcod::report {

/// Counts that a summary shows whenever they are not 0.
std::vector<std::string> trouble_keys();

/// The main metrics, for a terminal.
Table summary_table(const Results& results, Vocabulary vocabulary);
/// The few that matter most.
Table headline_table(const Results& results, Vocabulary vocabulary);
/// All that the vocabulary covers, in a table for each subject.
std::vector<Table> tables_by_subject(const Results& results, Vocabulary vocabulary);

}  // namespace popnetcod::report
