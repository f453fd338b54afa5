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

bool tells_of_no_effect(const std::string& note) { return note.find(" has no effect") != std::string::npos; }

struct Kind {
  std::string name;
  std::string first_message;
  std::set<std::size_t> runs{};

  [[nodiscard]] std::string with_count(const Outcome& outcome) const {
    return fmt::format("in {} of {}, such as the one with {}: {}", runs.size(),
                       text::counted(outcome.results.size(), "run"), outcome.experiment.describe(*runs.begin()),
                       first_message);
  }
};

void add_to(std::vector<Kind>& kinds, const std::string& name, const std::string& message, std::size_t run) {
  const auto known = std::ranges::find(kinds, name, &Kind::name);
  (known == kinds.end() ? kinds.emplace_back(Kind{name, message}) : *known).runs.insert(run);
}

}  // namespace

std::vector<std::string> plain_notes(const Results& results) {
  std::vector<std::string> notes = results.notes;
  std::erase_if(notes, [&](const std::string& note) { return std::ranges::count(results.warnings, note) > 0; });
  return notes;
}

std::vector<std::string> immediate_notes(const Results& results) {
  std::vector<std::string> notes = plain_notes(results);
  std::erase_if(notes, tells_of_no_effect);
  return notes;
}

std::vector<std::string> warnings_by_kind(const Outcome& outcome) {
  std::vector<Kind> kinds;
  for (const auto& [run, results] : outcome.results) {
    for (const std::string& warning : results.warnings) add_to(kinds, kind_of(warning), warning, run);
  }
  std::vector<std::string> warnings;
  for (const Kind& kind : kinds)
    warnings.push_back(outcome.experiment.runs() == 1 ? kind.first_message : kind.with_count(outcome));
  return warnings;
}

std::vector<std::string> notes_of_no_effect(const Outcome& outcome) {
  std::vector<Kind> kinds;
  for (const auto& [run, results] : outcome.results) {
    for (const std::string& note : plain_notes(results)) {
      if (tells_of_no_effect(note)) add_to(kinds, note, note, run);  // There, a digit is part of a key.
    }
  }
  std::vector<std::string> notes;
  for (const Kind& kind : kinds)
    notes.push_back(kind.runs.size() == outcome.results.size() ? kind.first_message : kind.with_count(outcome));
  return notes;
}

bool NoteFilter::admits(const std::string& note) { return said_.insert(kind_of(note)).second; }

}  // namespace popnetcod::experiment
