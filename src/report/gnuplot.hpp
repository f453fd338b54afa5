#pragma once

#include <filesystem>

#include "report/figure.hpp"

namespace popnetcod::report {

/// Writes the figure's data as NAME.csv and its script as NAME.gp, and has gnuplot make NAME.svg and NAME.pdf.
/// Returns false if gnuplot is not installed; throws if it fails.
bool render(const Figure& figure, const std::filesystem::path& folder);

}  // namespace popnetcod::report
