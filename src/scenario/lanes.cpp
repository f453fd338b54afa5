#include "scenario/lanes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"
#include "scenario/limits.hpp"

namespace popnetcod::scenario {

void add_lanes(net::RouteTable& table, const Network& network) {
  // A source's set has all its lanes, by face. A router's has all that its onward hops reach.
  std::vector<std::vector<net::Lane>>& sets = table.lane_sets;
  sets.resize(network.nodes.size());
  std::size_t lanes = 0;
  for (const NodeId source : network.select(Role::source)) {
    for (std::size_t face = 0; face < network.nodes[index(source)].faces.size(); ++face)
      sets[index(source)].push_back(id_at<net::Lane>(lanes++));
  }
  if (lanes > limits::lanes)
    throw InputError(fmt::format("the sources have {} links, past the limit of {} lanes", lanes, limits::lanes));

  const auto reached_by = [&](const Network::Node& node, const net::Hop& hop) {
    const Network::Port& face = node.faces[index(hop.face)];
    const std::span<const net::Lane> all = sets[index(face.neighbour)];
    return network.nodes[index(face.neighbour)].role == Role::source ? all.subspan(index(face.far_face), 1) : all;
  };
  for (const NodeId id : table.order | std::views::reverse) {
    const Network::Node& node = network.nodes[index(id)];
    if (node.role != Role::router) continue;
    std::vector<net::Lane>& own = sets[index(id)];
    for (const net::Hop& hop : table.onward_of(id)) std::ranges::copy(reached_by(node, hop), std::back_inserter(own));
    std::ranges::sort(own);
    own.erase(std::ranges::unique(own).begin(), own.end());
  }
  for (std::size_t node = 0; node < network.nodes.size(); ++node) {
    for (const net::Hop& hop : table.of(id_at<NodeId>(node)))
      table.lanes.push_back(reached_by(network.nodes[node], hop));
  }
}

}  // namespace popnetcod::scenario
