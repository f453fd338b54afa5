#include "report/sweep_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/leading_metrics.hpp"
#include "report/metric_tables.hpp"
#include "report/presentation.hpp"
#include "report/variable.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Estimate;
using experiment::Experiment;
using experiment::Outcome;

std::string brief_heading(const std::string& key, const Presentation& shown) {
  const std::map<std::string, std::string> brief{{"hit_rate", "hit"},
                                                 {"store_hit_rate", "store hit"},
                                                 {"request_hit_ratio", "request hit"},
                                                 {"byte_hit_ratio", "byte hit"},
                                                 {"source_load_reduction", "load reduction"},
                                                 {"delay_mean_ms", "delay"},
                                                 {"delay_p95_ms", "p95 delay"},
                                                 {"download_time_mean_ms", "download"},
                                                 {"download_time_p95_ms", "p95 download"},
                                                 {"queue_delay_mean_ms", "queue delay"},
                                                 {"stall_seconds", "stall"},
                                                 {"hops_mean", "distance"}};
  if (key.starts_with(experiment::share_prefix)) return key.substr(experiment::share_prefix.size()) + " %";
  if (shown.unit().empty()) return key;
  return (brief.contains(key) ? brief.at(key) : text::lower(shown.label())) + " " + shown.unit();
}

bool lacks_seeds(const Outcome& outcome, const Estimate& estimate) {
  return estimate.count > 0 && estimate.count < outcome.experiment.seeds();
}

/// Means, or with a baseline the differences from it.
Table table_of_cells(const Outcome& outcome, const std::vector<std::string>& keys, Headings headings,
                     std::optional<Baseline> baseline) {
  const Experiment& experiment = outcome.experiment;
  std::vector<std::size_t> axes = varied_axes(experiment);
  if (axes.empty()) axes.push_back(Experiment::policy_axis);
  std::vector<std::size_t> cells = outcome.cells();
  if (baseline) std::erase_if(cells, [&](std::size_t cell) { return baseline->cell_for(experiment, cell) == cell; });
  Table table{std::vector<std::vector<std::string>>(1 + cells.size()), axes.size()};
  for (const std::size_t axis : axes) {
    const Variable variable(experiment.axes[axis]);
    table.rows[0].push_back(headings == Headings::in_full ? capitalised(variable.name) : variable.name);
    const std::string minus = baseline && baseline->axis == axis ? " − " + variable.values[baseline->value] : "";
    for (std::size_t row = 1; const std::size_t cell : cells)
      table.rows[row++].push_back(variable.values[experiment.point(cell)[axis]] + minus);
  }
  for (const std::string& key : keys) {
    const Presentation shown(key, outcome);
    table.rows[0].push_back(headings == Headings::for_a_terminal ? brief_heading(key, shown)
                            : baseline && shown.unit() == "%"    ? shown.label() + " (points)"
                                                                 : shown.label_with_unit());
    for (std::size_t row = 1; const std::size_t cell : cells) {
      const Estimate estimate =
          baseline ? outcome.difference(cell, baseline->cell_for(experiment, cell), key) : outcome.mean(cell, key);
      table.rows[row++].push_back(shown.format(estimate, baseline.has_value()) +
                                  (lacks_seeds(outcome, estimate) ? fmt::format(" (n={})", estimate.count) : ""));
    }
  }
  return table;
}

}  // namespace

std::string sweep_title(const Experiment& experiment) {
  const std::vector<std::string>& policies = experiment.axes[Experiment::policy_axis].values;
  return experiment.scenario.at("name") + (policies.size() == 1 ? ": " + policies[0] : "");
}

std::vector<std::string> table_metrics(const Outcome& outcome) {
  std::vector<std::string> keys = leading_metrics(outcome, 5, 5);
  for (const std::string& key : trouble_keys()) {
    if (outcome.largest(key) > 0 && std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  return keys;
}

Table means_table(const Outcome& outcome, const std::vector<std::string>& keys, Headings headings) {
  return table_of_cells(outcome, keys, headings, std::nullopt);
}

Table differences_table(const Outcome& outcome, const std::vector<std::string>& keys, Baseline baseline) {
  return table_of_cells(outcome, keys, Headings::in_full, baseline);
}

std::string interval_caption(const Outcome& outcome) {
  const std::size_t seeds = outcome.experiment.seeds();
  const std::size_t missing = outcome.experiment.runs() - outcome.results.size();
  const std::vector<std::string> keys = outcome.keys();
  const bool has_fewer = std::ranges::any_of(outcome.cells(), [&](std::size_t cell) {
    return std::ranges::any_of(keys,
                               [&](const std::string& key) { return lacks_seeds(outcome, outcome.mean(cell, key)); });
  });
  return (seeds == 1 ? "One seed gives no confidence interval; use --seeds N."
                     : fmt::format("Means of {}{} seeds, with 95 % Student's t intervals.", has_fewer ? "up to " : "",
                                   seeds)) +
         (has_fewer ? " Where only some seeds have a value, (n=…) counts them." : "") +
         (missing == 0 ? ""
                       : fmt::format(" Missing: {} of {}.", missing, text::counted(outcome.experiment.runs(), "run")));
}

Table ranges_table(const Outcome& outcome) {
  std::vector<std::string> keys = moved_metrics(outcome);
  const std::size_t moved = keys.size();
  const Vocabulary vocabulary = Vocabulary::of(outcome);
  for (const std::string& key : outcome.keys()) {
    if (vocabulary.covers(key) && std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  Table table{{{"Metric", "Key", "Moves", "Lowest mean", "Highest mean"}}, 3};
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const auto extremes = extreme_cells(outcome, keys[i]);
    if (!extremes) continue;
    const Presentation shown(keys[i], outcome);
    table.rows.push_back({shown.label_with_unit(), keys[i], i < moved ? "yes" : "",
                          shown.format(outcome.mean(extremes->first, keys[i])),
                          shown.format(outcome.mean(extremes->second, keys[i]))});
  }
  return table;
}

}  // namespace popnetcod::report
