#pragma once

#include <span>

#include "scenario/settings.hpp"
#include "scenario/topology.hpp"

namespace popnetcod::scenario {

/// Gives every node a role: by the scenario's patterns, else as the file says, else by its name. A network
/// without sources or clients has them attached. Each guess leaves a note.
void assign_roles(Topology& topology, const Settings& settings);

}  // namespace popnetcod::scenario
