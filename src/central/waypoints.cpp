#include "central/waypoints.hpp"

#include <set>

#include "base/disjoint_sets.hpp"
#include "strategy/shared.hpp"

namespace popnetcod::central {

using scenario::Network;
using scenario::Role;

std::vector<NodeId> stores_within_reach(const plan::Content& content, std::span<const NodeId> clients,
                                        const Network& network, std::span<const plan::Store> stores) {
  DisjointSets parts(network.nodes.size());
  for (const Network::Link& link : network.links) {
    if (network.nodes[index(link.a)].role == Role::router && network.nodes[index(link.b)].role == Role::router)
      parts.join(index(link.a), index(link.b));
  }
  const scenario::Neighbours neighbours = neighbours_of(network);
  const auto linked_to_each_part = [&](std::span<const NodeId> nodes) {
    std::vector<std::size_t> counts(network.nodes.size());
    for (const NodeId node : nodes) {
      std::set<std::uint32_t> touched;
      for (const scenario::Neighbour& next : neighbours[index(node)]) touched.insert(parts.find(next.node));
      for (const std::uint32_t part : touched) ++counts[part];
    }
    return counts;
  };
  const std::vector<std::size_t> askers = linked_to_each_part(clients);
  const std::vector<std::size_t> servers = linked_to_each_part(content.sources);
  std::vector<NodeId> homes = network.select(Role::router);
  std::erase_if(homes, [&](NodeId router) {
    const std::uint32_t part = parts.find(index(router));
    return askers[part] < clients.size() || servers[part] < (content.values.spread ? content.sources.size() : 1);
  });
  const auto has_no_store = [&](NodeId router) { return stores[index(router)].capacity == 0; };
  if (!std::ranges::all_of(homes, has_no_store)) std::erase_if(homes, has_no_store);
  return homes;
}

StrategyInfo on_best_routes(const std::string& name, const std::string& summary, const PartTraits& traits) {
  return {
      .name = name, .summary = summary, .make = strategy::best_route().make, .only_chooses = true, .traits = &traits};
}

}  // namespace popnetcod::central
