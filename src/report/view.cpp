#include "report/view.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "measure/metrics.hpp"
#include "report/variable.hpp"
#include "scenario/flags.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Experiment;
using experiment::Outcome;

/// The one with most numbers. Without numbers, any other rather than the policy, which makes a good legend.
std::size_t usual_x_axis(const Experiment& experiment) {
  std::size_t best = Experiment::policy_axis;
  std::size_t most_numbers = 0;
  for (const std::size_t axis : varied_axes(experiment)) {
    const std::size_t numbers = Variable(experiment.axes[axis]).positions.size();
    if (best != Experiment::policy_axis && numbers <= most_numbers) continue;
    best = axis;
    most_numbers = numbers;
  }
  return best;
}

/// By its key, or by the name of its flag, such as "strategy".
std::optional<std::size_t> varied_axis_named(const Experiment& experiment, std::string_view name) {
  std::string key = text::lower(text::trim(name));
  std::string flag_name = "--" + key;
  std::ranges::replace(flag_name, '_', '-');
  for (const scenario::Flag& flag : scenario::flags()) {
    if (flag.name == flag_name) key = flag.key;
  }
  for (const std::size_t axis : varied_axes(experiment)) {
    if (experiment.axes[axis].key == key) return axis;
  }
  return std::nullopt;
}

std::string what_is_varied(const Experiment& experiment) {
  std::vector<std::string> lists;
  for (const std::size_t axis : varied_axes(experiment))
    lists.push_back(experiment.axes[axis].key + "=" + text::join(experiment.axes[axis].values, ","));
  return lists.empty() ? "it varies no setting" : "it varies " + text::printable(text::join(lists, " and "));
}

std::size_t chosen_x_axis(const Experiment& experiment, const std::string& name) {
  if (const auto axis = varied_axis_named(experiment, name)) return *axis;
  throw InputError(fmt::format(
      "--x: {}; {}",
      name == "seed" ? "each point is a mean over the seeds" : "the sweep does not vary " + text::quote(name),
      what_is_varied(experiment)));
}

/// As the sweep has stored it: "off" is "false", and "0.5s" is "500ms".
std::string standard_spelling(const std::string& key, const std::string& value) {
  try {
    scenario::Settings settings;
    settings.set(key, value);
    return settings.get(key);
  } catch (const InputError&) {
    return value;  // It is no value of this key, or the key is of a user's part.
  }
}

std::string without_blanks(std::string_view words) {
  std::string joined = text::lower(words);
  std::erase(joined, ' ');
  return joined;
}

/// A value as it is stored counts first, since "0" is also a way to spell "false".
std::vector<Baseline> baselines_called(const Experiment& experiment, const std::vector<std::size_t>& axes,
                                       const std::string& name) {
  std::vector<Baseline> as_stored;
  std::vector<Baseline> respelled;
  for (const std::size_t axis : axes) {
    const auto& [key, values] = experiment.axes[axis];
    const std::string standard = standard_spelling(key, name);
    const Variable variable(experiment.axes[axis]);
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] == name) as_stored.push_back({axis, i});
      if (values[i] == standard || without_blanks(variable.values[i]) == without_blanks(name))
        respelled.push_back({axis, i});
    }
  }
  return as_stored.empty() ? respelled : as_stored;
}

Baseline chosen_baseline(const Experiment& experiment, const std::string& name) {
  const std::size_t sign = name.find('=');
  const auto axis = sign == std::string::npos ? std::nullopt : varied_axis_named(experiment, name.substr(0, sign));
  const std::string value(text::trim(std::string_view(name).substr(axis ? sign + 1 : 0)));
  const auto found = baselines_called(experiment, axis ? std::vector{*axis} : varied_axes(experiment), value);
  if (found.empty())
    throw InputError(
        fmt::format("--relative-to: the sweep does not compare {}; {}", text::quote(name), what_is_varied(experiment)));
  if (found.size() == 1) return found[0];
  std::vector<std::string> choices;
  for (const auto& [place, position] : found)
    choices.push_back(experiment.axes[place].key + "=" + experiment.axes[place].values[position]);
  throw InputError(fmt::format("--relative-to: {} can mean several things; give {}", text::quote(name),
                               text::printable(text::join(choices, " or "))));
}

std::vector<std::string> chosen_metrics(const Outcome& outcome, const std::vector<std::string>& lists) {
  std::vector<std::string> known = outcome.keys();
  known.emplace_back(distribution_key);
  std::vector<std::string> chosen;
  for (const std::string& list : lists) {
    // A representation's name can hold a comma.
    for (const std::string& key : std::ranges::count(known, list) > 0 ? std::vector{list} : text::split(list, ',')) {
      const bool is_known = std::ranges::count(known, key) > 0;
      if (!is_known && measure::find_metric(key) == nullptr) throw InputError(text::unknown("metric", key, known));
      if (key != distribution_key && !outcome.largest(key))
        throw InputError("no run of this sweep has a value of " + text::printable(key));
      if (std::ranges::count(chosen, key) > 0) throw InputError(text::quote(key) + " is listed twice");
      chosen.push_back(key);
    }
  }
  return chosen;
}

}  // namespace

View::View(const Outcome& outcome, const ReportOptions& options)
    : x_axis(options.x.empty() ? usual_x_axis(outcome.experiment) : chosen_x_axis(outcome.experiment, options.x)),
      metrics(text::at("--metric", [&] { return chosen_metrics(outcome, options.metrics); })),
      is_logarithmic(options.log) {
  if (options.relative_to.empty()) return;
  if (options.log) throw InputError("--log cannot go with --relative-to, since a change can be zero or negative");
  if (metrics.size() == 1 && metrics[0] == distribution_key)
    throw InputError("--relative-to cannot go with a distribution; try a mean, such as delay_mean_ms");
  baseline = chosen_baseline(outcome.experiment, options.relative_to);
  const auto has = [&](const std::string& key) { return key == distribution_key || baseline->has(outcome, key); };
  if (std::ranges::none_of(outcome.keys(), has))
    throw InputError(fmt::format("--relative-to: no run with {} has finished", text::quote(options.relative_to)));
  if (const auto lacking = std::ranges::find_if_not(metrics, has); lacking != metrics.end())
    throw InputError(fmt::format("--relative-to: no run with {} has a value of {}", text::quote(options.relative_to),
                                 text::printable(*lacking)));
}

}  // namespace popnetcod::report
