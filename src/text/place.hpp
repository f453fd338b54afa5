#pragma once

#include <string>

#include "popnetcod/error.hpp"

namespace popnetcod::text {

/// Calls read(), and puts `place` (a file and line, or a flag) in front of any InputError it throws.
template <class Read>
decltype(auto) at(const std::string& place, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(place + ": " + error.what());
  }
}

}  // namespace popnetcod::text
