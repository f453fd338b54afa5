#pragma once

#include <filesystem>
#include <string>

#include "scenario/settings.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::scenario {

/// The newest version of the scenario format that this program reads, and the one it writes.
inline constexpr std::int64_t scenario_format = 1;

/// A preset of that name, or else a TOML file.
Settings load_settings(const std::string& preset_or_file, const PolicyRegistry& policies = {});

/// Paths in the file are relative to `folder`.
void read_scenario(text::LineReader& reader, const std::filesystem::path& folder, Settings& settings);

/// Every key, with its help. Paths are absolute, so the file can be kept anywhere.
std::string write_scenario(const Settings& settings);

/// The table of docs/scenario.md.
std::string write_reference(const Settings& settings);

}  // namespace popnetcod::scenario
