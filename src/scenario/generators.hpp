#pragma once

#include "base/random.hpp"
#include "scenario/settings.hpp"
#include "scenario/topology.hpp"

namespace popnetcod::scenario {

/// The network that `topology.generator` names, with every node's role.
Topology generate_topology(const Settings& settings);

BitRate draw_client_rate(const Settings& settings, Random& random);

}  // namespace popnetcod::scenario
