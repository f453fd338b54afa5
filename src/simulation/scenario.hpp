#pragma once

#include "popnetcod/scenario.hpp"
#include "scenario/settings.hpp"

namespace popnetcod {

/// The library's way into a public Scenario.
struct ScenarioAccess {
  static const scenario::Settings& settings(const Scenario& scenario);
};

}  // namespace popnetcod
