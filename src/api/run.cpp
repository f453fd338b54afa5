#include "run/run.hpp"

#include <algorithm>

#include "api/scenario.hpp"
#include "experiment/download_times.hpp"
#include "popnetcod/experiments.hpp"
#include "report/html.hpp"
#include "report/metric_tables.hpp"
#include "report/run_folder.hpp"
#include "text/words.hpp"

namespace popnetcod {

struct Run::State : run::Finished {
  bool has_tables;
  std::vector<std::vector<Cell>> series;
};

Run::Run(const Scenario& scenario, const RunOptions& options, const Details& details) {
  if (details.period != Duration::zero()) report::TimeSeries::check_period(details.period);
  std::vector<std::vector<Cell>> series;
  std::optional<report::TimeSeries> rows;
  std::optional<report::RunFolder> folder;
  const auto observe = [&](const plan::Plan& plan, const run::BackendChoice& /*backends*/) {
    if (!details.folder.empty()) folder.emplace(details.folder, plan, false);
    if (details.keeps_tables)
      rows.emplace(plan, [&](std::span<const Cell> row) { series.emplace_back(row.begin(), row.end()); });
    if (!rows && !folder) return run::Observation{};
    return run::Observation{
        .period = details.period > Duration::zero() ? details.period : report::TimeSeries::default_period(plan),
        .on_snapshot = [&, before = measure::Snapshot()](const measure::Snapshot& now) mutable {
          if (rows) rows->add(std::exchange(before, now), now);
          if (folder) folder->add(now);
        }};
  };
  host::Cluster alone;
  run::Finished finished = run::run(
      ScenarioAccess::settings(scenario), options, alone,
      {.on_reading = [&](double) { return !options.on_progress || options.on_progress(0); }, .on_ready = observe});
  if (folder) folder->finish(finished.record, finished.results);
  finished.results = experiment::with_download_times(std::move(finished.results), finished.record);
  state_ = std::make_shared<State>(State{std::move(finished), details.keeps_tables, std::move(series)});
}

const Results& Run::results() const { return state_->results; }

std::span<const std::string> Run::warnings() const { return results().warnings; }

void Run::table(std::string_view name, const RowSink& sink) const {
  if (!state_->has_tables) throw InputError("this run was told to keep no tables");
  if (name == report::TimeSeries::name) {
    std::ranges::for_each(state_->series, sink);
    return;
  }
  std::vector names{std::string(report::TimeSeries::name)};
  for (const report::FinalTable& table : report::final_tables()) {
    if (table.name == name) return table.list(*state_->plan, state_->record, sink);
    names.emplace_back(table.name);
  }
  throw InputError(text::unknown("table", name, names));
}

std::string Run::to_html() const {
  const scenario::Settings& settings = state_->plan->settings;
  return "<p>" + report::html_text(settings.name + ": " + settings.policy) + "</p>\n" +
         report::html_table(report::summary_table(results(), report::Vocabulary::of(results(), settings)));
}

}  // namespace popnetcod
