#pragma once

#include <filesystem>

#include "cli/scenario_flags.hpp"
#include "experiment/outcome.hpp"
#include "popnetcod/experiments.hpp"

namespace popnetcod::cli {

/// `count` seeds, from `first`.
experiment::Axis seed_axis(std::uint64_t first, std::uint64_t count);

/// Runs or resumes a sweep, and writes its tables. The outcome has results in the root process only.
experiment::Outcome sweep_into(const std::filesystem::path& folder, const experiment::Experiment& experiment,
                               scenario::Settings settings, const Invocation& invocation);

/// Makes a folder's report, and says what is missing.
void report_on(const std::filesystem::path& folder, Console& console, const ReportOptions& options = {});

}  // namespace popnetcod::cli
