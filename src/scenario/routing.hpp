#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

enum class Routing : std::uint8_t { multipath, shortest };

/// Gives the nodes their faces and levels, and drops the routers that reach no source. Distance is the sum of
/// metrics, and then the number of hops; next hops are strictly nearer, so routes have no loops.
void add_routes(Network& network, Routing routing);

/// With these metrics by link: the longest of all shortest paths, plus the dearest link, by which a detour starts.
/// In a large network it is an upper bound, at most twice too high.
double longest_route(const Network& network, std::span<const double> metrics);

/// Each node's betweenness, by hops. In a large network it is estimated from evenly spaced starting nodes.
std::vector<float> betweenness(const Network& network);

}  // namespace popnetcod::scenario
