#pragma once

#include <functional>
#include <set>

#include "experiment/outcome.hpp"

// What many runs have to say, in few lines. Messages are of one kind if they differ only in numbers and quoted names.
namespace popnetcod::experiment {

/// The notes of a run that are no warnings.
std::vector<std::string> plain_notes(const Results& results);

/// Each kind of warning once, with the number of runs that have it.
std::vector<std::string> warnings_by_kind(const Outcome& outcome);

/// Lets each note through once, and only the first few of a kind.
class NoteFilter {
 public:
  bool admits(const std::string& note);

 private:
  std::map<std::string, std::set<std::string>> by_kind_;
};

}  // namespace popnetcod::experiment
