#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// A node has one role. So one that the scenario gives several becomes a router, with a hidden node for each other
/// role behind a link that costs next to nothing. `both_roles` are clients that are sources too.
void split_nodes(Network& network, std::span<const NodeId> both_roles, const Settings& settings);

}  // namespace popnetcod::scenario
