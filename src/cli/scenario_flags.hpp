#pragma once

#include "cli/command.hpp"
#include "experiment/experiment.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::cli {

/// `first`, then the flags that override a scenario's keys, then `last`.
std::vector<Option> with_scenario_flags(Option first, const std::vector<Option>& last);
/// --backend, --gpu-work, --threads and --quiet, after `own`.
std::vector<Option> with_run_flags(std::vector<Option> own);

void keep_only(std::vector<Option>& options, std::initializer_list<std::string_view> names);

/// Overrides the keys that flags were given for. With `varied`, values separated by commas become axes.
void apply_flags(const Invocation& invocation, scenario::Settings& settings,
                 std::vector<experiment::Axis>* varied = nullptr);

/// The scenario that the argument SCENARIO names, with the flags applied.
scenario::Settings settings_of(const Invocation& invocation, std::vector<experiment::Axis>* varied = nullptr);

RunOptions run_options_of(const Invocation& invocation);

}  // namespace popnetcod::cli
