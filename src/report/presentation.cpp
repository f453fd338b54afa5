#include "report/presentation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "measure/metrics.hpp"

namespace popnetcod::report {

Vocabulary Vocabulary::of(const Results& results, const scenario::Settings& settings) {
  return {!results.representation_share.empty(), settings.coding != scenario::Coding::off};
}

Vocabulary Vocabulary::of(const experiment::Outcome& outcome) {
  const experiment::Experiment& experiment = outcome.experiment;
  const bool is_varied = std::ranges::any_of(
      experiment.axes, [](const experiment::Axis& axis) { return axis.key == "coding" && axis.values.size() > 1; });
  const auto coding = experiment.scenario.find("coding");
  return {
      std::ranges::any_of(outcome.results, [](const auto& run) { return !run.second.representation_share.empty(); }),
      is_varied || coding == experiment.scenario.end() || coding->second != "false"};
}

bool Vocabulary::covers(const std::string& key) const {
  if (key == "non_innovative_share") return has_coding;
  return has_video || (key != "startup_delay_seconds" && key != "stall_seconds" && key != "quality_switches");
}

Presentation::Presentation(const std::string& key, Vocabulary vocabulary) : label_(key) {
  if (const measure::Metric* const metric = measure::find_metric(key)) {
    label_ = metric->label;
    if (constexpr std::string_view noun = "Segments"; !vocabulary.has_video && label_.starts_with(noun))
      label_.replace(0, noun.size(), "Requests");
    if (const std::string_view demand = measure::demand_of(key); !demand.empty())
      label_ += fmt::format(", class {}", demand);
    unit_ = metric->unit;
    if (metric->is_whole()) decimals_ = 0;
  } else if (key.starts_with(experiment::share_prefix)) {
    label_ = "Segments at " + key.substr(experiment::share_prefix.size());
    unit_ = "%";
  }
  if (unit_ == "%") multiplier_ = 100;
  if (unit_ == "%" || unit_ == "ms" || unit_ == "MB") decimals_ = 1;
}

Presentation::Presentation(const std::string& key, const experiment::Outcome& outcome)
    : Presentation(key, Vocabulary::of(outcome)) {
  if (unit_ != "ms" || outcome.largest(key) < many_milliseconds) return;
  unit_ = "s";
  divisor_ = 1000;
  decimals_ = 3;
}

int Presentation::decimals_for(double value) const {
  return unit_ == "Mbit/s" && value != 0 && std::abs(value) < 0.1 ? decimals_ + 2 : decimals_;
}

std::string Presentation::format(double value) const {
  return fmt::format("{:.{}f}", scaled(value), decimals_for(value));
}

std::string Presentation::format(const experiment::Estimate& estimate, bool with_sign) const {
  if (estimate.count == 0) return "-";
  // A mean of small counts would be rounded away.
  const int decimals =
      decimals_ == 0 && estimate.count > 1 && std::abs(estimate.mean) < 100 ? 2 : decimals_for(estimate.mean);
  const auto digits = [&](double value) { return fmt::format("{:.{}f}", scaled(value), decimals); };
  const std::string size = digits(std::abs(estimate.mean));
  const bool is_negative = estimate.mean < 0 && size != digits(0);
  return (is_negative ? "-"
          : with_sign ? "+"
                      : "") +
         size + (estimate.half_width ? " ± " + digits(*estimate.half_width) : "");
}

}  // namespace popnetcod::report
