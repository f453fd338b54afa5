#include "report/outcome_tables.hpp"

#include <algorithm>

#include "base/atomic_file.hpp"
#include "measure/metrics.hpp"
#include "report/baseline.hpp"
#include "report/variable.hpp"
#include "text/csv.hpp"
#include "text/quantities.hpp"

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

/// The keys of all axes but the seed.
Row cell_header(const Experiment& experiment) {
  Row row;
  for (std::size_t i = 0; i + 1 < experiment.axes.size(); ++i) row.push_back(experiment.axes[i].key);
  return row;
}

/// Their values.
Row cell_settings(const Experiment& experiment, std::size_t run) {
  const experiment::Point point = experiment.point(run);
  Row row;
  for (std::size_t i = 0; i + 1 < experiment.axes.size(); ++i) row.push_back(experiment.axes[i].values[point[i]]);
  return row;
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

/// An axis of times or of rates once more, as numbers.
struct NumberColumn {
  std::size_t axis;
  std::string heading;
  std::vector<Cell> by_value{};  ///< Empty for a word, such as "auto".
};

std::vector<NumberColumn> number_columns(const Experiment& experiment) {
  std::vector<NumberColumn> columns;
  for (std::size_t axis = 0; axis < experiment.axes.size(); ++axis) {
    for (const auto& [unit, suffix] : {std::pair{Amount::Unit::seconds, "_seconds"}, {Amount::Unit::mbps, "_mbps"}}) {
      NumberColumn column{axis, experiment.axes[axis].key + suffix};
      for (const std::string& value : experiment.axes[axis].values) {
        const std::optional<Amount> amount = amount_of(value);
        column.by_value.push_back(amount && amount->unit == unit ? Cell(amount->number) : Cell());
      }
      if (std::ranges::count(column.by_value, Cell()) < std::ssize(column.by_value)) columns.push_back(column);
    }
  }
  return columns;
}

void write_summary(const std::filesystem::path& path, const Outcome& outcome, const Row& keys) {
  AtomicFile file(path);
  file.write(text::csv_row(cell_header(outcome.experiment) +
                           Row{"metric", "seeds", "mean", "ci95_low", "ci95_high", "remark"}));
  for (const std::size_t cell : outcome.cells()) {
    const Row settings = cell_settings(outcome.experiment, cell);
    for (const std::string& key : keys) {
      if (const Estimate mean = outcome.mean(cell, key); mean.count > 0)
        file.write(text::csv_row(settings + Row{key} + estimate_cells(mean)));
    }
  }
  file.commit();
}

/// Each earlier value. The pairs of a long list would be too many, so there it is the first alone.
std::vector<Baseline> earlier_values(const Experiment& experiment, std::size_t axis, std::size_t cell) {
  const bool takes_all = axis == Experiment::policy_axis || experiment.axes[axis].values.size() <= 6;
  std::vector<Baseline> earlier;
  for (std::size_t value = 0; value < experiment.point(cell)[axis] && (takes_all || value == 0); ++value)
    earlier.push_back({axis, value});
  return earlier;
}

void write_differences(const std::filesystem::path& path, const Outcome& outcome, const Row& keys) {
  const Experiment& experiment = outcome.experiment;
  AtomicFile file(path);
  file.write(text::csv_row(cell_header(experiment) + Row{"minus_policy", "metric", "seeds", "mean_difference",
                                                         "ci95_low", "ci95_high", "remark", "setting", "minus_value"}));
  for (const std::size_t axis : varied_axes(experiment)) {
    for (const std::size_t cell : outcome.cells()) {
      for (const Baseline& baseline : earlier_values(experiment, axis, cell)) {
        const std::string& value = experiment.axes[axis].values[baseline.value];
        const Row settings = cell_settings(experiment, cell) + Row{axis == Experiment::policy_axis ? value : ""};
        const std::size_t other = baseline.cell_for(experiment, cell);
        for (const std::string& key : keys) {
          if (const Estimate difference = outcome.difference(cell, other, key); difference.count > 0)
            file.write(text::csv_row(settings + Row{key} + estimate_cells(difference) +
                                     Row{experiment.axes[axis].key, value}));
        }
      }
    }
  }
  file.commit();
}

}  // namespace

void list_results(const Outcome& outcome, const RowSink& sink) {
  const Experiment& experiment = outcome.experiment;
  const Row keys = outcome.keys();
  const std::vector<NumberColumn> numbers = number_columns(experiment);
  Row header = cell_header(experiment) + Row{experiment.axes.back().key, "digest", "backend"} + keys;
  for (const NumberColumn& column : numbers) header.push_back(column.heading);
  sink(std::vector<Cell>(header.begin(), header.end()));
  for (const auto& [run, results] : outcome.results) {
    const experiment::Point point = experiment.point(run);
    std::vector<Cell> row;
    for (std::size_t i = 0; i < point.size(); ++i) row.push_back(setting_cell(experiment.axes[i].values[point[i]]));
    row.insert(row.end(), {results.digest, results.backend});
    for (const std::string& key : keys) {
      const measure::Metric* const metric = measure::find_metric(key);
      Cell& cell = row.emplace_back();
      if (const std::optional<double> value = experiment::value_of(results, key))
        cell = metric != nullptr && metric->is_whole() ? Cell(static_cast<std::uint64_t>(*value)) : *value;
    }
    for (const NumberColumn& column : numbers) row.push_back(column.by_value[point[column.axis]]);
    sink(row);
  }
}

void write_tables(const std::filesystem::path& folder, const Outcome& outcome) {
  const Row keys = outcome.keys();
  write_csv(folder / "results.csv", [&](const RowSink& sink) { list_results(outcome, sink); });
  if (outcome.experiment.kind != "sweep") return;
  write_summary(folder / "summary.csv", outcome, keys);
  write_differences(folder / "differences.csv", outcome, keys);
}

}  // namespace popnetcod::report
