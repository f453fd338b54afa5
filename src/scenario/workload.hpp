#pragma once

#include <set>

#include "scenario/settings.hpp"

namespace popnetcod::scenario {

/// What there is, and who asks for it, as tables of content and demand with nothing left on `auto`. The top-level
/// workload becomes one of each, with an empty name.
struct Workload {
  std::map<std::string, ContentValues> contents;
  std::map<std::string, DemandValues> demands;
  std::set<std::string> keys_taken;  ///< The top-level keys that went into them.
};

Workload workload_of(const Settings& settings);

}  // namespace popnetcod::scenario
