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

namespace {

/// The rows of each table over time, by its name.
using Series = std::map<std::string_view, std::vector<std::vector<Cell>>>;

RowSink sink_into(Series::mapped_type& rows) {
  return [&rows](std::span<const Cell> row) { rows.emplace_back(row.begin(), row.end()); };
}

}  // namespace

struct Run::State : run::Finished {
  bool has_tables;
  Series series;
};

Run::Run(const Scenario& scenario, const RunOptions& options, const Details& details) {
  if (details.period != Duration::zero()) report::TimeSeries::check_period(details.period);
  Series series;
  std::optional<report::TimeSeries> rows;
  std::optional<report::QueueSeries> queues;
  std::optional<report::RunFolder> folder;
  const auto observe = [&](const plan::Plan& plan, const run::BackendChoice& /*backends*/) {
    if (!details.folder.empty()) folder.emplace(details.folder, plan, false);
    if (details.keeps_tables) {
      rows.emplace(plan, sink_into(series[report::TimeSeries::name]));
      queues.emplace(plan, sink_into(series[report::QueueSeries::name]));
    }
    if (!rows && !folder) return run::Observation{};
    return run::Observation{
        .period = details.period > Duration::zero() ? details.period : report::TimeSeries::default_period(plan),
        .on_snapshot = [&, before = measure::Snapshot()](const measure::Snapshot& now) mutable {
          if (queues) queues->add(before, now);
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
  if (state_->series.contains(name)) {
    std::ranges::for_each(state_->series.at(name), sink);
    return;
  }
  std::vector names{std::string(report::TimeSeries::name), std::string(report::QueueSeries::name)};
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
