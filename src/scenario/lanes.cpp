#include "scenario/lanes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "popnetcod/error.hpp"
#include "scenario/limits.hpp"

namespace popnetcod::scenario {

void add_lanes(net::RouteTable& table, const Network& network) {
  // A source's set has all its lanes, by face. A router's has all that it reaches.
  std::vector<std::vector<net::Lane>>& sets = table.lane_sets;
  sets.resize(network.nodes.size());
  std::size_t lanes = 0;
  for (const NodeId source : network.select(Role::source)) {
    for (std::size_t face = 0; face < network.nodes[index(source)].faces.size(); ++face)
      sets[index(source)].push_back(id_at<net::Lane>(lanes++));
  }
  if (lanes > limits::lanes)
    throw InputError(fmt::format("the sources have {} links, past the limit of {} lanes", lanes, limits::lanes));

  table.lanes.resize(table.hops.size());
  std::for_each(table.order.rbegin(), table.order.rend(), [&](NodeId id) {
    const Network::Node& node = network.nodes[index(id)];
    std::vector<net::Lane>& own = sets[index(id)];
    for (std::size_t hop = table.starts[index(id)]; hop < table.starts[index(id) + 1]; ++hop) {
      const Network::Port& face = node.faces[index(table.hops[hop].face)];
      std::span<const net::Lane>& reached = table.lanes[hop] = sets[index(face.neighbour)];
      if (network.nodes[index(face.neighbour)].role == Role::source) reached = reached.subspan(index(face.far_face), 1);
      if (node.role == Role::router) own.insert(own.end(), reached.begin(), reached.end());
    }
    std::ranges::sort(own);
    own.erase(std::ranges::unique(own).begin(), own.end());
  });
}

}  // namespace popnetcod::scenario
