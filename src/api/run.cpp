#include <algorithm>

#include "api/scenario.hpp"
#include "measure/metrics.hpp"
#include "popnetcod/experiments.hpp"
#include "report/run_tables.hpp"
#include "run/packets/simulation.hpp"
#include "text/words.hpp"

namespace popnetcod {

struct Run::State {
  State(const Scenario& scenario, const RunOptions& options, const Details& details)
      : plan(ScenarioAccess::settings(scenario),
             [&](double) { return !options.on_progress || options.on_progress(0); }),
        has_tables(details.keeps_tables) {
    report::TimeSeries rows(plan, [this](std::span<const Cell> row) { series.emplace_back(row.begin(), row.end()); });
    measure::Snapshot before;
    run::Observation observation{.on_snapshot = [&](const measure::Snapshot& now) {
      rows.add(before, now);
      before = now;
    }};
    if (has_tables)
      observation.period =
          details.period > Duration::zero() ? details.period : report::TimeSeries::default_period(plan);
    host::Cluster alone;
    record = run_simulation(plan, options, run::choose_backends(plan, options, alone), alone, observation);
    results = summarise(plan, record);
  }

  plan::Plan plan;
  bool has_tables;
  std::vector<std::vector<Cell>> series;
  measure::Record record;
  Results results;
};

Run::Run(const Scenario& scenario, const RunOptions& options, const Details& details) {
  run::check_backend(options);
  if (details.period != Duration::zero()) report::TimeSeries::check_period(details.period);
  state_ = std::make_shared<State>(scenario, options, details);
}

const Results& Run::results() const { return state_->results; }

std::span<const std::string> Run::warnings() const {
  return std::span(results().notes).subspan(state_->plan.notes.size());
}

void Run::table(std::string_view name, const RowSink& sink) const {
  if (!state_->has_tables) throw InputError("this run was told to keep no tables");
  if (name == report::TimeSeries::name) {
    std::ranges::for_each(state_->series, sink);
    return;
  }
  std::vector names{std::string(report::TimeSeries::name)};
  for (const report::FinalTable& table : report::final_tables()) {
    if (table.name == name) return table.list(state_->plan, state_->record, sink);
    names.emplace_back(table.name);
  }
  throw InputError(text::unknown("table", name, names));
}

}  // namespace popnetcod
