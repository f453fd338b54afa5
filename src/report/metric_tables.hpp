#pragma once

#include "popnetcod/simulate.hpp"
#include "report/table.hpp"

// One run's metrics, for people.
namespace popnetcod::report {

/// Counts that a summary shows whenever they are not 0.
std::vector<std::string> trouble_keys();

/// The main metrics, for a terminal.
Table summary_table(const Results& results);
/// The few that matter most.
Table headline_table(const Results& results);
/// All of them, in a table for each subject.
std::vector<Table> tables_by_subject(const Results& results);

/// The measure of caching to show first. The paper's `hit_rate` is a mean over routers, which ranks a scheme with
/// longer paths lower however well it spares the sources; but a video's segment is seldom a hit as a whole.
std::string leading_key(const Results& results);

}  // namespace popnetcod::report
