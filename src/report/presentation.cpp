#include "report/presentation.hpp"

#include <fmt/format.h>

#include <cmath>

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
  // A mean of small counts would be rounded away.
  const int decimals = decimals_ == 0 && estimate.count > 1 && std::abs(estimate.mean) < 100 ? 2 : decimals_;
  const auto digits = [&](double value) { return fmt::format("{:.{}f}", scaled(value), decimals); };
  return (with_sign && estimate.mean >= 0 ? "+" : "") + digits(estimate.mean) +
         (estimate.half_width ? " ± " + digits(*estimate.half_width) : "");
}

}  // namespace popnetcod::report
