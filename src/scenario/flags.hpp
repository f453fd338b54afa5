#pragma once

#include <span>
#include <string_view>

#include "scenario/settings.hpp"

namespace popnetcod::scenario {

/// A short way to give a key, on the command line and from Python.
struct Flag {
  std::string_view name;
  std::string_view value;  ///< What it takes, as in "FILE". Empty for a switch.
  std::string_view help;
  std::string_view key;
};

std::span<const Flag> flags();
/// Throws InputError for an unknown flag.
std::string_view key_of_flag(std::string_view name);

/// The setting that `flag` is about to give. Throws InputError if a flag has given it already.
const Setting& claim(Settings& settings, std::string_view key, const std::string& flag);

}  // namespace popnetcod::scenario
