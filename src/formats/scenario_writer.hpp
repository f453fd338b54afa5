#pragma once

#include <string>

#include "formats/vocabulary.hpp"

namespace popnetcod::formats {

/// Every key, with its help. Paths are absolute, so the file can be kept anywhere.
std::string write_scenario(const Settings& settings);

/// The table of docs/scenario.md.
std::string write_reference(const Settings& settings);

}  // namespace popnetcod::formats
