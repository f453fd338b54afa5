#include "report/sweep_figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "measure/metrics.hpp"
#include "report/presentation.hpp"
#include "report/variable.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Estimate;
using experiment::Experiment;
using experiment::Outcome;

/// The first axis gives colour and marker, and the others the dash. A protocol or policy looks alike in all figures.
Style style_at(const Experiment& experiment, const std::vector<std::size_t>& axes, const experiment::Point& point) {
  if (axes.empty()) return {1, 0};
  const auto& [key, values] = experiment.axes[axes[0]];
  const std::size_t position = point[axes[0]];
  Style style = key == "policy"   ? style_among_policies(values, position)
                : key == "coding" ? style_of_protocol(values[position])
                                  : Style{position, 0};
  for (const std::size_t axis : std::span(axes).subspan(1))
    style.dash = style.dash * experiment.axes[axis].values.size() + point[axis];
  return style;
}

Chart::Value value_at(double x, const Estimate& estimate, const std::function<double(double)>& scaled) {
  return {x, scaled(estimate.mean), estimate.half_width ? std::optional(scaled(*estimate.half_width)) : std::nullopt};
}

/// What a chart has on its y axis.
class Ordinate {
 public:
  Ordinate(const Outcome& outcome, std::string key, std::optional<Baseline> baseline)
      : outcome_(outcome), key_(std::move(key)), shown_(key_, outcome), baseline_(baseline) {
    // A fraction changes by points, and nothing changes by a share of 0.
    is_ratio_ = baseline && shown_.unit() != "%" && std::ranges::all_of(outcome.results, [&](const auto& run) {
                  return baseline->cell_for(outcome.experiment, run.first) != run.first ||
                         experiment::value_of(run.second, key_).value_or(1) > 0;
                });
  }

  [[nodiscard]] std::string label() const {
    if (!baseline_) return shown_.label_with_unit();
    const std::string unit = is_ratio_ ? "%" : shown_.unit() == "%" ? "points" : shown_.unit();
    return fmt::format("{}: change from {}{}", shown_.label(),
                       Variable(outcome_.experiment.axes[baseline_->axis]).phrases[baseline_->value],
                       unit.empty() ? "" : " (" + unit + ")");
  }

  [[nodiscard]] std::optional<Chart::Value> at(std::size_t cell, double x) const {
    const std::size_t other = baseline_ ? baseline_->cell_for(outcome_.experiment, cell) : cell;
    const Estimate estimate = is_ratio_   ? outcome_.relative_difference(cell, other, key_)
                              : baseline_ ? outcome_.difference(cell, other, key_)
                                          : outcome_.mean(cell, key_);
    if (estimate.count == 0) return std::nullopt;
    return value_at(x, estimate, [&](double value) { return is_ratio_ ? 100 * value : shown_.scaled(value); });
  }

 private:
  const Outcome& outcome_;
  std::string key_;
  Presentation shown_;
  std::optional<Baseline> baseline_;
  bool is_ratio_ = false;
};

/// A key with a user's text in it cannot name a file, so it is numbered among its like.
std::string file_name_of(const Outcome& outcome, const std::string& key) {
  const auto kind_of = [](const std::string& own) -> std::string {
    if (own.starts_with(experiment::share_prefix)) return "representation";
    if (own.starts_with(measure::demand_prefix)) return "demand";
    return measure::find_metric(own) == nullptr ? "metric" : "";
  };
  if (kind_of(key).empty()) return key;
  const std::vector<std::string> keys = outcome.keys();
  return fmt::format("{}_{}", kind_of(key),
                     1 + std::ranges::count(keys.begin(), std::ranges::find(keys, key), kind_of(key), kind_of));
}

}  // namespace

std::vector<std::pair<Chart::Series, std::vector<std::size_t>>> series_of(const Experiment& experiment,
                                                                          const std::vector<std::size_t>& axes,
                                                                          const std::vector<std::size_t>& cells) {
  std::map<experiment::Point, std::vector<std::size_t>> by_values;
  for (const std::size_t cell : cells) {
    experiment::Point values;
    for (const std::size_t axis : axes) values.push_back(experiment.point(cell)[axis]);
    by_values[values].push_back(cell);
  }
  std::vector<Variable> variables;
  for (const std::size_t axis : axes) variables.emplace_back(experiment.axes[axis]);
  std::vector<std::pair<Chart::Series, std::vector<std::size_t>>> all;
  for (const auto& [values, own] : by_values) {
    std::vector<std::string> phrases;
    for (std::size_t i = 0; i < axes.size(); ++i) phrases.push_back(variables[i].phrases[values[i]]);
    if (const auto& policies = experiment.axes[Experiment::policy_axis].values; axes.empty() && policies.size() == 1)
      phrases = policies;
    all.emplace_back(Chart::Series{text::join(phrases, ", "), style_at(experiment, axes, experiment.point(own[0]))},
                     own);
  }
  return all;
}

Chart sweep_chart(const Outcome& outcome, const std::string& key, const View& view) {
  const Experiment& experiment = outcome.experiment;
  const Variable x(experiment.axes[view.x_axis]);
  const Ordinate y(outcome, key, view.baseline);
  Chart chart{.x_label = x.axis_label,
              .y_label = y.label(),
              .y_scale = view.baseline         ? Chart::Scale::change
                         : view.is_logarithmic ? Chart::Scale::logarithmic
                                               : Chart::Scale::linear};
  if (x.positions.empty()) {
    chart.kind = Chart::Kind::bars;
    chart.categories = x.values;
  }
  std::vector<std::size_t> axes = varied_axes(experiment);
  std::erase(axes, view.x_axis);
  for (auto& [series, cells] : series_of(experiment, axes, outcome.cells())) {
    for (const std::size_t cell : cells) {
      const std::size_t place = experiment.point(cell)[view.x_axis];
      if (const auto value = y.at(cell, x.positions.empty() ? static_cast<double>(place) : x.positions[place]))
        series.values.push_back(*value);
    }
    std::ranges::sort(series.values, {}, &Chart::Value::x);
    // The baseline's own bars would have no height.
    if (chart.kind == Chart::Kind::bars && view.baseline && view.baseline->axis != view.x_axis &&
        view.baseline->cell_for(experiment, cells[0]) == cells[0])
      series.values.clear();
    chart.series.push_back(std::move(series));
  }
  return chart;
}

Figure sweep_figure(const Outcome& outcome, const std::string& key, const View& view, const std::string& name) {
  return draw(sweep_chart(outcome, key, view),
              name.empty() ? file_name_of(outcome, key) + (view.baseline ? "_relative" : "") : name,
              fmt::format("{}, by {}{}.", Presentation(key, outcome).label(),
                          Variable(outcome.experiment.axes[view.x_axis]).name,
                          view.baseline ? ": the change between runs with the same seed" : ""));
}

Chart representation_chart(const Outcome& outcome, const std::string& policy) {
  const Experiment& experiment = outcome.experiment;
  Chart chart{Chart::Kind::stacked_bars, "Store size (packets)", "Segments (%)",
              experiment.axes[Experiment::size_axis].values};
  for (const std::string& key : outcome.keys()) {
    if (!key.starts_with(experiment::share_prefix)) continue;
    Chart::Series& series = chart.series.emplace_back(Chart::Series{key.substr(experiment::share_prefix.size()), {}});
    const Ordinate y(outcome, key, std::nullopt);
    for (const std::size_t cell : outcome.cells()) {
      const experiment::Point point = experiment.point(cell);
      if (experiment.axes[Experiment::policy_axis].values[point[0]] != policy) continue;
      if (const auto value = y.at(cell, static_cast<double>(point[Experiment::size_axis])))
        series.values.push_back(*value);
    }
  }
  return chart;
}

}  // namespace popnetcod::report
