#pragma once

#include <filesystem>

namespace popnetcod::report {

/// Makes the tables, the figures and report.html of a results folder of any kind. The caller holds its lock.
/// Returns false if the figures are missing, for want of gnuplot.
bool write_report(const std::filesystem::path& folder);

}  // namespace popnetcod::report
