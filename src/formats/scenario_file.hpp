#pragma once

#include <filesystem>
#include <string>

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// The newest version of the scenario format that this program reads, and the one it writes.
inline constexpr std::int64_t scenario_format = 1;

/// A preset of that name, or else a TOML file.
Settings load_settings(const std::string& preset_or_file, const Registry& parts = {});

/// Paths in the file are relative to `folder`.
void read_scenario(text::LineReader& reader, const std::filesystem::path& folder, Settings& settings);

}  // namespace popnetcod::formats
