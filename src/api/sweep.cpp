#include "experiment/sweep.hpp"

#include <fmt/format.h>

#include "api/scenario.hpp"
#include "experiment/messages.hpp"
#include "popnetcod/experiments.hpp"
#include "report/html.hpp"
#include "report/outcome_tables.hpp"
#include "report/sweep_tables.hpp"
#include "run/backend_choice.hpp"

namespace popnetcod {

struct Sweep::State {
  void note(const std::string& message) {
    if (on_note && !message.empty() && notes.admits(message)) on_note(message);
  }

  void warn(const std::string& message) const {
    if (const Listener& listener = on_warning ? on_warning : on_note; listener && !message.empty()) listener(message);
  }

  void check(std::size_t run) const {
    if (run >= experiment.runs()) throw InputError(fmt::format("the sweep has no run {}", run));
  }

  Scenario base;
  experiment::Experiment experiment;
  std::unique_ptr<experiment::ResultsFolder> folder;
  RunOptions options;
  Listener on_note;
  Listener on_warning;
  experiment::NoteFilter notes{};
};

Sweep::Sweep(const Scenario& scenario, const std::vector<Axis>& axes, const std::filesystem::path& folder,
             RunOptions options, Listener on_note, Listener on_warning) {
  scenario::Settings settings = ScenarioAccess::settings(scenario);
  settings.share_what_is_read();
  std::vector<experiment::Axis> varied;
  for (const Axis& axis : axes) {
    if (axis.values.empty()) throw InputError(axis.key + " is empty");
    const std::string key = ScenarioAccess::set(settings, axis.key, axis.values[0]);
    if (std::ranges::count(varied, key, &experiment::Axis::key) > 0) throw InputError(key + " is given twice");
    varied.push_back({key, axis.values});
  }
  experiment::Experiment whole = experiment::make_experiment("sweep", settings, std::move(varied));
  whole.warnings = check_sweep(whole, settings, options);
  state_ = std::make_unique<State>(State{ScenarioAccess::with(scenario, settings), whole,
                                         std::make_unique<experiment::ResultsFolder>(folder, whole, settings),
                                         std::move(options), std::move(on_note), std::move(on_warning)});
  state_->note(state_->folder->resume_note());
  state_->warn(state_->folder->version_warning());
  for (const std::string& warning : whole.warnings) state_->warn(warning);
}

Sweep::Sweep(Sweep&&) noexcept = default;
Sweep& Sweep::operator=(Sweep&&) noexcept = default;
Sweep::~Sweep() = default;

std::vector<std::string> Sweep::finish() {
  // No sooner than this, since a caller may fork to do some of the runs.
  if (!missing().empty()) run::check_device(state_->options, 0);
  std::vector<std::string> failures;
  host::Cluster alone;
  run_sweep(state_->experiment, ScenarioAccess::settings(state_->base), state_->folder.get(),
            {state_->options, [this](const std::string& note) { state_->note(note); },
             [&](const std::string& failure) { failures.push_back(failure); }},
            alone);
  report::write_tables(state_->folder->path(), state_->folder->outcome());
  for (const std::string& note : notes_of_no_effect(state_->folder->outcome())) {
    if (state_->on_note) state_->on_note(note);
  }
  for (const std::string& warning : warnings_by_kind(state_->folder->outcome())) state_->warn(warning);
  return failures;
}

void Sweep::table(const RowSink& sink) const { report::list_results(state_->folder->outcome(), sink); }

std::string Sweep::to_html() const {
  const experiment::Outcome& outcome = state_->folder->outcome();
  return fmt::format(
      "<p>{}</p>\n{}\n<p>{}</p>", report::html_text(report::sweep_title(outcome.experiment)),
      report::html_table(means_table(outcome, report::table_metrics(outcome), report::Headings::in_full)),
      report::html_text(report::interval_caption(outcome)));
}

std::vector<std::size_t> Sweep::missing() const {
  std::vector<std::size_t> runs;
  for (std::size_t run = 0; run < state_->experiment.runs(); ++run) {
    if (!state_->folder->outcome().results.contains(run)) runs.push_back(run);
  }
  return runs;
}

Scenario Sweep::scenario(std::size_t run) const {
  state_->check(run);
  return ScenarioAccess::with(state_->base,
                              state_->experiment.settings_of(run, ScenarioAccess::settings(state_->base)));
}

void Sweep::save(std::size_t run, const Results& results) {
  state_->check(run);
  state_->folder->save(run, results);
  for (const std::string& note : experiment::immediate_notes(results)) state_->note(note);
}

}  // namespace popnetcod
