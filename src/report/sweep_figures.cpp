#include "report/sweep_figures.hpp"

#include <algorithm>
#include <set>

#include "report/presentation.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Axis;
using experiment::Experiment;
using experiment::Outcome;

/// An axis's values as numbers in one unit, if they all are.
struct Scale {
  std::string label;
  std::vector<double> positions;
};

struct Measure {
  double amount;
  std::string unit;  ///< Empty for a bare number.
};

std::optional<Measure> measure_of(const std::string& value, bool is_store_size) {
  if (const auto number = text::as_number(value)) return Measure{*number, ""};
  const std::size_t digits = value.find_first_not_of("0123456789.");
  const std::string suffix = digits == std::string::npos || digits == 0 ? "" : value.substr(digits);
  if (is_store_size && suffix == "%") return Measure{scenario::StoreSize::parse(value, 0).amount, "% of all content"};
  if (is_store_size && suffix.ends_with('B')) return Measure{scenario::StoreSize::parse(value, 0).amount / 1e6, "MB"};
  if (suffix == "s" || suffix == "ms") return Measure{to_seconds(text::parse_duration(value)), "s"};
  if (!suffix.ends_with("bps") || suffix.size() > 4) return std::nullopt;
  if (text::as_number(value.substr(0, digits)) == 0) return Measure{0, "Mbit/s"};
  return Measure{static_cast<double>(text::parse_rate(value).bits_per_second) / 1e6, "Mbit/s"};
}

std::string unit_of_bare_numbers(const std::string& key) {
  if (key == "protocol.packet_size" || key == "protocol.interest_size") return "bytes";
  return key.ends_with("_size") || key == "cache.budget" ? "packets" : "";
}

Scale scale_of(const Axis& axis) {
  Scale scale{axis.key == "cache_size" ? "Store size" : axis.key};
  std::string unit = unit_of_bare_numbers(axis.key);
  std::set<std::string> units;
  for (const std::string& value : axis.values) {
    const std::optional<Measure> measure = measure_of(value, axis.key.starts_with("cache"));
    if (!measure) return {scale.label};
    scale.positions.push_back(measure->amount);
    if (!measure->unit.empty()) unit = measure->unit;
    if (measure->amount != 0) units.insert(measure->unit);
  }
  if (units.size() > 1) return {scale.label};
  if (!unit.empty()) scale.label += " (" + unit + ")";
  return scale;
}

/// The first varied axis that has numbers; else the first varied one; else the policy.
std::size_t choose_x_axis(const Experiment& experiment) {
  std::size_t best = Experiment::policy_axis;
  for (std::size_t i = 1; i + 1 < experiment.axes.size(); ++i) {
    if (experiment.axes[i].values.size() == 1) continue;
    if (!scale_of(experiment.axes[i]).positions.empty()) return i;
    if (best == Experiment::policy_axis) best = i;
  }
  return best;
}

/// Names and styles the series that `point` belongs to.
Chart::Series series_at(const Experiment& experiment, const experiment::Point& point, std::size_t x_axis) {
  const std::vector<std::string>& policies = experiment.axes[Experiment::policy_axis].values;
  std::vector<std::string> label;
  std::size_t variant = 0;
  for (std::size_t i = 1; i + 1 < experiment.axes.size(); ++i) {
    const Axis& axis = experiment.axes[i];
    if (i == x_axis || axis.values.size() == 1) continue;
    label.push_back(axis.key.substr(axis.key.find('.') + 1) + "=" + axis.values[point[i]]);
    variant = variant * axis.values.size() + point[i];
  }
  Style style = style_of_policy(policies[point[0]], point[0]);
  style.dash = variant;
  if (policies.size() == 1 && variant > 0) style.look = style_of_policy({}, variant - 1).look;
  if (x_axis != Experiment::policy_axis && (policies.size() > 1 || label.empty()))
    label.insert(label.begin(), policies[point[0]]);
  return {text::join(label, ", "), style};
}

Chart::Value value_at(const Outcome& outcome, std::size_t cell, const std::string& key, double x) {
  const Presentation presentation(key);
  const experiment::Estimate mean = outcome.mean(cell, key);
  return {x, presentation.scaled(mean.mean),
          mean.half_width ? std::optional(presentation.scaled(*mean.half_width)) : std::nullopt};
}

}  // namespace

Chart sweep_chart(const Outcome& outcome, const std::string& key) {
  const Experiment& experiment = outcome.experiment;
  const std::size_t x_axis = choose_x_axis(experiment);
  const Scale scale = scale_of(experiment.axes[x_axis]);
  Chart chart{.x_label = scale.label, .y_label = Presentation(key).label_with_unit()};
  if (scale.positions.empty()) {
    chart.kind = Chart::Kind::markers;
    chart.categories = experiment.axes[x_axis].values;
  }
  std::map<std::size_t, Chart::Series> by_first_cell;
  for (const std::size_t cell : outcome.cells()) {
    if (outcome.mean(cell, key).count == 0) continue;
    experiment::Point point = experiment.point(cell);
    const double x = scale.positions.empty() ? static_cast<double>(point[x_axis]) : scale.positions[point[x_axis]];
    const Chart::Series series = series_at(experiment, point, x_axis);
    if (x_axis != Experiment::policy_axis) point[x_axis] = 0;
    by_first_cell.try_emplace(experiment.run_at(point), series)
        .first->second.values.push_back(value_at(outcome, cell, key, x));
  }
  for (auto& [cell, series] : by_first_cell) {
    std::ranges::sort(series.values, {}, &Chart::Value::x);
    if (scale.positions.empty() &&
        x_axis != Experiment::policy_axis) {  // Side by side, so that intervals do not overlap.
      const double shift =
          0.6 * ((static_cast<double>(chart.series.size()) + 0.5) / static_cast<double>(by_first_cell.size()) - 0.5);
      for (Chart::Value& value : series.values) value.x += shift;
    }
    chart.series.push_back(std::move(series));
  }
  return chart;
}

Chart representation_chart(const Outcome& outcome, const std::string& policy) {
  const Experiment& experiment = outcome.experiment;
  Chart chart{Chart::Kind::stacked_bars, "Store size (packets)", "Segments (%)",
              experiment.axes[Experiment::size_axis].values};
  for (const std::string& key : outcome.keys()) {
    if (!key.starts_with(experiment::share_prefix)) continue;
    Chart::Series& series = chart.series.emplace_back(Chart::Series{key.substr(experiment::share_prefix.size()), {}});
    for (const std::size_t cell : outcome.cells()) {
      const experiment::Point point = experiment.point(cell);
      if (experiment.axes[Experiment::policy_axis].values[point[0]] == policy)
        series.values.push_back(value_at(outcome, cell, key, static_cast<double>(point[Experiment::size_axis])));
    }
  }
  return chart;
}

}  // namespace popnetcod::report
