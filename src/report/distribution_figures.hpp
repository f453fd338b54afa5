#pragma once

#include <filesystem>

#include "experiment/outcome.hpp"
#include "report/figure.hpp"
#include "report/view.hpp"

// The cumulative distribution of download times.
namespace popnetcod::report {

/// A curve for each cell. If those are too many for one figure, there is a figure for each value on the view's x axis,
/// or, if that is the only varied setting, a choice of its numbers.
/// Cells without download times are left out, and so are figures without curves.
std::vector<Figure> distribution_figures(const experiment::Outcome& outcome, const View& view);

/// Why some or all runs have no curve. Empty if all have.
std::string missing_distributions(const experiment::Outcome& outcome);

/// For a run's folder that is too old to have the percentiles: from its segments.csv.
std::vector<double> read_download_times(const std::filesystem::path& folder);

}  // namespace popnetcod::report
