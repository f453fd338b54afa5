#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

enum class Routing : std::uint8_t { multipath, shortest };

/// Gives the nodes their faces and levels, and drops the routers that reach no source. Distance is the sum of
/// metrics, and then the number of hops; next hops are strictly nearer, so routes have no loops.
void add_routes(Network& network, Routing routing);

/// Each node's betweenness, by hops. In a large network it is estimated from evenly spaced starting nodes.
std::vector<float> betweenness(const Network& network);

}  // namespace popnetcod::scenario
