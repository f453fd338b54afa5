#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace popnetcod::report {

/// Makes the tables, the figures and report.html of a results folder of any kind. The caller holds its lock.
/// `warn` hears of outdated results, and of figures that are missing.
void write_report(const std::filesystem::path& folder, const std::function<void(const std::string&)>& warn);

}  // namespace popnetcod::report
