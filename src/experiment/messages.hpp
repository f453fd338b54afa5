#pragma once

#include <functional>
#include <set>

#include "experiment/outcome.hpp"

// What many runs have to say, in few lines. Messages are of one kind if they differ only in numbers and quoted names.
namespace popnetcod::experiment {

/// The notes of a run that are no warnings.
std::vector<std::string> plain_notes(const Results& results);
/// Those that a sweep can pass on at once. Whether a key has no effect is known only when all runs have ended.
std::vector<std::string> immediate_notes(const Results& results);

/// Each kind of warning once, with the number of runs that have it.
std::vector<std::string> warnings_by_kind(const Outcome& outcome);

/// Each note that a key has no effect, with the number of runs for which that holds, unless it does for all.
std::vector<std::string> notes_of_no_effect(const Outcome& outcome);

/// Lets the first note of each kind through.
class NoteFilter {
 public:
  bool admits(const std::string& note);

 private:
  std::set<std::string> said_;
};

}  // namespace popnetcod::experiment
