#include "report/presentation.hpp"

#include <fmt/format.h>

#include "experiment/outcome.hpp"
#include "measure/metrics.hpp"

namespace popnetcod::report {

Presentation::Presentation(const std::string& key) : label_(key) {
  if (const measure::Metric* const metric = measure::find_metric(key)) {
    label_ = metric->label;
    if (const std::string_view demand = measure::demand_of(key); !demand.empty())
      label_ += fmt::format(", class {}", demand);
    unit_ = metric->unit;
    if (metric->is_whole()) decimals_ = 0;
  } else if (key.starts_with(experiment::share_prefix)) {
    label_ = "Segments at " + key.substr(experiment::share_prefix.size());
    unit_ = "%";
  }
  if (unit_ == "%" || unit_ == "ms" || unit_ == "MB") decimals_ = 1;
}

std::string Presentation::format(double value) const { return fmt::format("{:.{}f}", scaled(value), decimals_); }

std::string Presentation::format(const experiment::Estimate& estimate, bool with_sign) const {
  if (estimate.count == 0) return "-";
  return (with_sign && estimate.mean >= 0 ? "+" : "") + format(estimate.mean) +
         (estimate.half_width ? " ± " + format(*estimate.half_width) : "");
}

}  // namespace popnetcod::report
