#pragma once

#include <filesystem>

#include "experiment/experiment.hpp"
#include "report/figure.hpp"

namespace popnetcod::report {

// The figures of a folder that `run --out` left.
std::vector<Figure> time_series_figures(const std::filesystem::path& folder, const experiment::Experiment& experiment);
Figure network_figure(const std::filesystem::path& folder);

}  // namespace popnetcod::report
