#include "report/outcome_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "base/atomic_file.hpp"
#include "measure/metrics.hpp"
#include "report/metric_tables.hpp"
#include "report/presentation.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Estimate;
using experiment::Experiment;
using experiment::Outcome;
using Row = std::vector<std::string>;

Row operator+(Row left, const Row& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

/// Some of the axes, as the first columns of a table.
class Columns {
 public:
  enum class Which : std::uint8_t { all, but_seed, varied };

  Columns(const Experiment& experiment, Which which) : experiment_(experiment) {
    for (std::size_t i = 0; i < experiment.axes.size() - (which == Which::all ? 0 : 1); ++i) {
      if (which != Which::varied || i == Experiment::policy_axis || experiment.axes[i].values.size() > 1)
        axes_.push_back(i);
    }
  }

  [[nodiscard]] Row header() const {
    Row row;
    for (const std::size_t i : axes_) row.push_back(experiment_.axes[i].key);
    return row;
  }

  [[nodiscard]] Row of(std::size_t run) const {
    Row row;
    for (const std::size_t i : axes_) row.push_back(experiment_.axes[i].values[experiment_.point(run)[i]]);
    return row;
  }

 private:
  const Experiment& experiment_;
  std::vector<std::size_t> axes_;
};

std::size_t with_policy(const Experiment& experiment, std::size_t cell, std::size_t policy) {
  experiment::Point point = experiment.point(cell);
  point[Experiment::policy_axis] = policy;
  return experiment.run_at(point);
}

Row estimate_cells(const Estimate& estimate) {
  const bool has_interval = estimate.half_width.has_value();
  return {std::to_string(estimate.count), exact(estimate.mean), has_interval ? exact(estimate.low()) : "",
          has_interval ? exact(estimate.high()) : "", has_interval ? "" : "one seed gives no interval"};
}

/// A number, if the value is spelled as one.
Cell setting_cell(const std::string& value) {
  if (const auto count = text::as_count(value); count && std::to_string(*count) == value) return *count;
  if (const auto number = text::as_number(value); number && exact(*number) == value) return *number;
  return value;
}

Table summary_csv(const Outcome& outcome, const Row& keys) {
  const Columns columns(outcome.experiment, Columns::Which::but_seed);
  Table table{{columns.header() + Row{"metric", "seeds", "mean", "ci95_low", "ci95_high", "remark"}}};
  for (const std::size_t cell : outcome.cells()) {
    for (const std::string& key : keys) {
      if (const Estimate mean = outcome.mean(cell, key); mean.count > 0)
        table.rows.push_back(columns.of(cell) + Row{key} + estimate_cells(mean));
    }
  }
  return table;
}

Table differences_csv(const Outcome& outcome, const Row& keys) {
  const Experiment& experiment = outcome.experiment;
  const Columns columns(experiment, Columns::Which::but_seed);
  Table table{{columns.header() +
               Row{"minus_policy", "metric", "seeds", "mean_difference", "ci95_low", "ci95_high", "remark"}}};
  for (const std::size_t cell : outcome.cells()) {
    for (std::size_t other = 0; other < experiment.point(cell)[Experiment::policy_axis]; ++other) {
      for (const std::string& key : keys) {
        const Estimate difference = outcome.difference(cell, with_policy(experiment, cell, other), key);
        if (difference.count > 0)
          table.rows.push_back(columns.of(cell) + Row{experiment.axes[Experiment::policy_axis].values[other], key} +
                               estimate_cells(difference));
      }
    }
  }
  return table;
}

/// Keys, with headings short enough for a terminal.
std::vector<std::pair<std::string, std::string>> main_columns(const Outcome& outcome) {
  std::vector<std::pair<std::string, std::string>> columns{{"hit_rate", "hit %"},
                                                           {"store_hit_rate", "store hit %"},
                                                           {"goodput_mbps", "goodput Mbit/s"},
                                                           {"source_load_reduction", "load reduction %"},
                                                           {"delay_mean_ms", "delay ms"}};
  const auto any_run = [&](const auto& test) {
    return std::ranges::any_of(outcome.results | std::views::values, test);
  };
  if (any_run([](const Results& run) { return leading_key(run) == "request_hit_ratio"; }))
    columns.insert(columns.begin(), {"request_hit_ratio", "request hit %"});
  // Goodput is of completed requests alone, and says little where they overlap.
  if (any_run([](const Results& run) {
        const std::optional<double> throughput = experiment::value_of(run, "throughput_mbps");
        return throughput &&
               std::abs(*throughput - experiment::value_of(run, "goodput_mbps").value_or(0)) > *throughput / 4;
      }))
    columns.insert(columns.end() - 2, {"throughput_mbps", "throughput Mbit/s"});
  if (const Row keys = outcome.keys(); !keys.empty() && keys.back().starts_with(experiment::share_prefix))
    columns.emplace_back(keys.back(), keys.back().substr(experiment::share_prefix.size()) + " %");
  for (const std::string& key : trouble_keys()) {
    if (any_run([&](const Results& run) { return experiment::value_of(run, key) > 0; })) columns.emplace_back(key, key);
  }
  return columns;
}

bool lacks_seeds(const Outcome& outcome, const Estimate& estimate) {
  return estimate.count > 0 && estimate.count < outcome.experiment.seeds();
}

std::string mean_cell(const Outcome& outcome, const std::string& key, const Estimate& estimate,
                      bool with_sign = false) {
  return Presentation(key).format(estimate, with_sign) +
         (lacks_seeds(outcome, estimate) ? fmt::format(" (n={})", estimate.count) : "");
}

}  // namespace

void list_results(const Outcome& outcome, const RowSink& sink) {
  const Row keys = outcome.keys();
  const Columns columns(outcome.experiment, Columns::Which::all);
  const Row header = columns.header() + Row{"digest", "backend"} + keys;
  sink(std::vector<Cell>(header.begin(), header.end()));
  for (const auto& [run, results] : outcome.results) {
    std::vector<Cell> row;
    for (const std::string& value : columns.of(run)) row.push_back(setting_cell(value));
    row.insert(row.end(), {results.digest, results.backend});
    for (const std::string& key : keys) {
      const measure::Metric* const metric = measure::find_metric(key);
      Cell& cell = row.emplace_back();
      if (const std::optional<double> value = experiment::value_of(results, key))
        cell = metric != nullptr && metric->is_whole() ? Cell(static_cast<std::uint64_t>(*value)) : *value;
    }
    sink(row);
  }
}

void write_tables(const std::filesystem::path& folder, const Outcome& outcome) {
  const Row keys = outcome.keys();
  write_csv(folder / "results.csv", [&](const RowSink& sink) { list_results(outcome, sink); });
  if (outcome.experiment.kind != "sweep") return;
  write_file(folder / "summary.csv", summary_csv(outcome, keys).to_csv());
  write_file(folder / "differences.csv", differences_csv(outcome, keys).to_csv());
}

Table means_table(const Outcome& outcome) {
  const Columns columns(outcome.experiment, Columns::Which::varied);
  const auto metrics = main_columns(outcome);
  Table table{{columns.header()}, columns.header().size()};
  for (const auto& [key, heading] : metrics) table.rows[0].push_back(heading);
  for (const std::size_t cell : outcome.cells()) {
    Row& row = table.rows.emplace_back(columns.of(cell));
    for (const auto& [key, heading] : metrics) row.push_back(mean_cell(outcome, key, outcome.mean(cell, key)));
  }
  return table;
}

Table differences_table(const Outcome& outcome) {
  const Experiment& experiment = outcome.experiment;
  const Row& policies = experiment.axes[Experiment::policy_axis].values;
  const auto baseline =
      static_cast<std::size_t>(std::ranges::find(policies, "lce-lru") - policies.begin()) % policies.size();
  const Columns columns(experiment, Columns::Which::varied);
  const auto metrics = main_columns(outcome);
  Table table{{means_table(outcome).rows[0]}, columns.header().size()};
  for (const std::size_t cell : outcome.cells()) {
    if (experiment.point(cell)[Experiment::policy_axis] == baseline) continue;
    Row& row = table.rows.emplace_back(columns.of(cell));
    row[0] += " − " + policies[baseline];
    for (const auto& [key, heading] : metrics)
      row.push_back(
          mean_cell(outcome, key, outcome.difference(cell, with_policy(experiment, cell, baseline), key), true));
  }
  return table;
}

std::string interval_caption(const Outcome& outcome) {
  const std::size_t seeds = outcome.experiment.seeds();
  const std::size_t missing = outcome.experiment.runs() - outcome.results.size();
  const Row keys = outcome.keys();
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

}  // namespace popnetcod::report
