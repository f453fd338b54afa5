#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// Metrics in whole thousandths, so that equal paths compare equal; then hops.
using Distance = std::pair<std::uint64_t, std::uint32_t>;
inline constexpr Distance unreachable{UINT64_MAX, 0};

inline std::uint64_t cost_of(const Network::Link& link) {
  return static_cast<std::uint64_t>(std::llround(link.metric * 1000));
}

/// Dijkstra's search outward from these nodes, by way of routers alone. It lowers `distances` where a step that
/// `may_enter` allows gives a shorter way.
void spread_distances(std::span<const std::uint32_t> starts, std::vector<Distance>& distances, const Network& network,
                      const Neighbours& neighbours, const std::function<bool(const Neighbour&)>& may_enter);

/// From each node to the nearest target, by way of routers alone. `is_down` is by link, or empty.
std::vector<Distance> distances_to(std::span<const NodeId> targets, const Network& network,
                                   const Neighbours& neighbours, const std::vector<bool>& is_down = {});

/// With these metrics by link: the longest of all shortest paths, plus the dearest link, by which a detour starts.
/// In a large network it is an upper bound, at most twice too high.
double longest_route(const Network& network, std::span<const double> metrics);

/// Each node's betweenness, by hops. In a large network it is estimated from evenly spaced starting nodes.
std::vector<float> betweenness(const Network& network);

}  // namespace popnetcod::scenario
