#pragma once

#include <filesystem>

#include "report/figure.hpp"

namespace popnetcod::report {

/// The time series and the network of a folder that `run --out` left.
std::vector<Figure> run_figures(const std::filesystem::path& folder, const std::string& policy);

}  // namespace popnetcod::report
