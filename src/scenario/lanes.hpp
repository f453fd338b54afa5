#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// Gives each hop of the table the lanes that it reaches: its own link's if the neighbour is a source, and otherwise
/// all that the neighbour's next hops reach. The network must have its faces.
void add_lanes(net::RouteTable& table, const Network& network);

}  // namespace popnetcod::scenario
