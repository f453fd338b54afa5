#include "cli/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiment/json.hpp"
#include "experiment/messages.hpp"
#include "experiment/sweep.hpp"
#include "kernels/mix.hpp"
#include "report/outcome_tables.hpp"
#include "report/sweep_tables.hpp"
#include "run/backend_choice.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using experiment::Experiment;
using experiment::Outcome;

/// The same command finds the same folder, and so resumes; also one that another version has named.
std::string default_folder(const Experiment& experiment, const scenario::Settings& settings) {
  std::uint64_t hash = 0;
  for (const char c : to_json(experiment)) hash = kernels::mix(hash + static_cast<unsigned char>(c));
  const std::string own = fmt::format("results/sweep-{:08x}", hash >> 32U);
  std::error_code ignored;
  if (std::filesystem::exists(own, ignored)) return own;
  for (const auto& entry : std::filesystem::directory_iterator("results", ignored)) {
    if (entry.path().filename().string().starts_with("sweep-") && holds(entry.path(), experiment, settings))
      return entry.path();
  }
  return own;
}

std::string runs_as_json(const Outcome& outcome) {
  std::vector<std::string> runs;
  for (const auto& [run, results] : outcome.results)
    runs.emplace_back(text::trim(to_json(outcome.experiment, run, results)));
  return "[" + text::join(runs, ",\n") + "]\n";
}

std::string runs_as_text(const Outcome& outcome) {
  return fmt::format(
      "{}\n{}{}\n", text::printable(report::sweep_title(outcome.experiment)),
      report::means_table(outcome, report::table_metrics(outcome), report::Headings::for_a_terminal).to_text(),
      report::interval_caption(outcome));
}

int sweep(const Invocation& invocation) {
  scenario::Settings settings;
  Experiment experiment;
  invocation.cluster.agree([&] {
    std::vector<experiment::Axis> varied;
    settings = settings_of(invocation, &varied);
    if (invocation.has("--seeds")) {
      if (std::ranges::count(varied, "seed", &experiment::Axis::key) > 0)
        throw InputError("--seeds counts on from one --seed, so it cannot go with a list of seeds");
      varied.push_back(seed_axis(settings.seed, invocation.count("--seeds", 1, Experiment::most_runs, 1)));
    }
    experiment = make_experiment("sweep", settings, std::move(varied));
  });
  const std::string folder = invocation.has("--out") ? invocation.text("--out") : default_folder(experiment, settings);
  const Outcome outcome = sweep_into(folder, experiment, settings, invocation);
  if (!invocation.cluster.is_root()) return 0;
  invocation.console.print(invocation.has("--json") ? runs_as_json(outcome) : runs_as_text(outcome));
  invocation.console.note(fmt::format("the results are in {}; `popnetcod report` draws them", folder));
  return outcome.results.size() == experiment.runs() ? 0 : 1;
}

}  // namespace

experiment::Axis seed_axis(std::uint64_t first, std::uint64_t count) {
  experiment::Axis axis{"seed", {}};
  for (std::uint64_t i = 0; i < count; ++i) axis.values.push_back(std::to_string(first + i));
  return axis;
}

Outcome sweep_into(const std::filesystem::path& folder, const Experiment& experiment, scenario::Settings settings,
                   const Invocation& invocation) {
  settings.share_what_is_read();
  Console& console = invocation.console;
  experiment::SweepOptions options{run_options_of(invocation), [&](const std::string& note) { console.note(note); },
                                   [&](const std::string& failure) { console.error(failure); }};
  const auto show_progress = console.progress(text::counted(experiment.runs(), "run"));
  std::unique_ptr<experiment::ResultsFolder> results;
  Experiment checked = experiment;
  invocation.cluster.agree([&] {
    checked.warnings = check_sweep(experiment, settings, options.run);
    for (const std::string& warning : checked.warnings) console.warn(warning);
    run::check_device(options.run, invocation.cluster.device());
  });
  invocation.cluster.agree([&] {
    if (invocation.cluster.is_root()) results = std::make_unique<experiment::ResultsFolder>(folder, checked, settings);
  });
  if (results && !results->resume_note().empty()) console.note(results->resume_note());
  if (results && !results->version_warning().empty()) console.warn(results->version_warning());
  bool has_summed_up = !results;
  const auto sum_up = [&](bool is_cut_short) {
    if (std::exchange(has_summed_up, true)) return;
    for (const std::string& note : notes_of_no_effect(results->outcome())) console.note(note);
    for (const std::string& warning : warnings_by_kind(results->outcome())) console.warn(warning);
    if (is_cut_short)
      console.warn(fmt::format("{} of {} runs are saved in {}; the same command resumes",
                               results->outcome().results.size(), experiment.runs(), folder.string()));
  };
  options.run.on_progress = [&](double done) {
    const bool goes_on = show_progress(done);
    if (!goes_on) sum_up(true);  // Now, since the program may end before its runs have stopped.
    return goes_on;
  };
  try {
    run_sweep(experiment, settings, results.get(), options, invocation.cluster);
  } catch (const std::exception&) {
    sum_up(true);
    throw;
  }
  sum_up(false);
  if (!results) return {experiment};
  report::write_tables(folder, results->outcome());
  return results->outcome();
}

Command sweep_command() {
  return {
      "sweep",
      "Run every combination of values separated by commas",
      "sweep --policy popnetcod,lce-lru --cache-size 5000,12500 --seeds 5 --out results/sizes",
      with_scenario_flags(
          {"SCENARIO", "NAME", "A TOML file or a preset (default: paper)"},
          with_run_flags({{"--seeds", "N", "Seeds for each combination, counting on from --seed (default: 1)"},
                          {"--out", "DIR", "The results folder; the same command resumes it (default: under results/)"},
                          {"--json", "", "Print a JSON list of the runs"}})),
      sweep,
      true};
}

}  // namespace popnetcod::cli
