#pragma once

#include <optional>

#include "experiment/outcome.hpp"
#include "popnetcod/experiments.hpp"
#include "report/baseline.hpp"

namespace popnetcod::report {

/// What `--metric` calls the distribution of download times.
inline constexpr const char* distribution_key = "download_time";

/// The options of a report, checked against a sweep.
struct View {
  /// Throws InputError, with the flag.
  explicit View(const experiment::Outcome& outcome, const ReportOptions& options = {});

  std::size_t x_axis;
  std::vector<std::string> metrics;  ///< Empty leaves the choice to the report.
  bool is_logarithmic;
  std::optional<Baseline> baseline;
};

}  // namespace popnetcod::report
