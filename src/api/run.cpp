#include "run/run.hpp"

#include <algorithm>

#include "api/scenario.hpp"
#include "popnetcod/experiments.hpp"
#include "report/run_tables.hpp"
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
  const auto observe = [&](const plan::Plan& plan, const run::BackendChoice& /*backends*/) {
    if (!details.keeps_tables) return run::Observation{};
    rows.emplace(plan, [&](std::span<const Cell> row) { series.emplace_back(row.begin(), row.end()); });
    return run::Observation{
        .period = details.period > Duration::zero() ? details.period : report::TimeSeries::default_period(plan),
        .on_snapshot = [&, before = measure::Snapshot()](const measure::Snapshot& now) mutable {
          rows->add(std::exchange(before, now), now);
        }};
  };
  host::Cluster alone;
  run::Finished finished = run::run(
      ScenarioAccess::settings(scenario), options, alone,
      {.on_reading = [&](double) { return !options.on_progress || options.on_progress(0); }, .on_ready = observe});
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

}  // namespace popnetcod
