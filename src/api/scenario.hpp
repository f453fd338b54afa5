#pragma once

#include "popnetcod/scenario.hpp"
#include "scenario/settings.hpp"

namespace popnetcod {

/// The library's way into a public Scenario.
struct ScenarioAccess {
  static const scenario::Settings& settings(const Scenario& scenario);
  static Scenario with(Scenario scenario, scenario::Settings settings);
  /// Does what Scenario::set() does, and returns the key that was meant.
  static std::string set(scenario::Settings& settings, std::string_view key, std::string_view value);
};

}  // namespace popnetcod
