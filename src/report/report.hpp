#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "popnetcod/experiments.hpp"

namespace popnetcod::report {

/// Makes the tables, the figures and report.html of a results folder of any kind, and returns the page's path. The
/// caller holds the folder's lock. `warn` hears of outdated results, and of figures that are missing or incomplete.
std::filesystem::path write_report(const std::filesystem::path& folder, const ReportOptions& options,
                                   const std::function<void(const std::string&)>& warn);

}  // namespace popnetcod::report
