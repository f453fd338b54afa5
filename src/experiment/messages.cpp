#include "experiment/messages.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/words.hpp"

namespace popnetcod::experiment {
namespace {

std::string kind_of(const std::string& message) {
  std::string kind;
  for (const std::string_view word : text::words(message)) {
    if (word.starts_with('\'') || word.find_first_of("0123456789") != std::string_view::npos) continue;
    kind += word.substr(0, word.find_last_not_of("s,;:") + 1);  // A noun's ending follows its count.
  }
  return kind;
}

}  // namespace

std::vector<std::string> plain_notes(const Results& results) {
  std::vector<std::string> notes = results.notes;
  std::erase_if(notes, [&](const std::string& note) { return std::ranges::count(results.warnings, note) > 0; });
  return notes;
}

std::vector<std::string> warnings_by_kind(const Outcome& outcome) {
  struct Kind {
    std::string name;
    std::string first_message;
    std::set<std::size_t> runs{};
  };
  std::vector<Kind> kinds;
  for (const auto& [run, results] : outcome.results) {
    for (const std::string& warning : results.warnings) {
      const std::string name = kind_of(warning);
      const auto known = std::ranges::find(kinds, name, &Kind::name);
      (known == kinds.end() ? kinds.emplace_back(Kind{name, warning}) : *known).runs.insert(run);
    }
  }
  std::vector<std::string> warnings;
  for (const Kind& kind : kinds) {
    warnings.push_back(outcome.experiment.runs() == 1
                           ? kind.first_message
                           : fmt::format("in {} of {}, such as the one with {}: {}", kind.runs.size(),
                                         text::counted(outcome.results.size(), "run"),
                                         outcome.experiment.describe(*kind.runs.begin()), kind.first_message));
  }
  return warnings;
}

bool NoteFilter::admits(const std::string& note) {
  // There, a digit is part of a key.
  return said_.insert(note.find(" has no effect") == std::string::npos ? kind_of(note) : note).second;
}

}  // namespace popnetcod::experiment
