#pragma once

#include "scenario/own_hops.hpp"

namespace popnetcod::scenario {

struct Destination {
  std::vector<NodeId> targets;  ///< Any will do.
  std::vector<NodeId> origins;  ///< Where Interests for it set out.
  std::vector<OwnHop> own_hops{};
};

/// Throws InputError if this many tables are past the limit.
void require_room_for_routes(std::size_t tables, std::size_t nodes);

/// Gives the network its routes to these destinations, now and after each event, and the faces that they need.
/// Distance is the sum of metrics, and then the number of hops.
void add_routes(Network& network, const Settings& settings, std::span<const Destination> destinations);

/// From all clients to any source.
void add_routes(Network& network, const Settings& settings);

}  // namespace popnetcod::scenario
