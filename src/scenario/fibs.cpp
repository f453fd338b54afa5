#include "scenario/fibs.hpp"

#include <algorithm>

#include "scenario/routing.hpp"

namespace popnetcod::scenario {

std::vector<OwnRoute> list_fibs(Network network, const Settings& settings) {
  std::vector<NodeId> askers = network.select(Role::client);
  std::ranges::copy(network.select(Role::router), std::back_inserter(askers));
  std::ranges::sort(askers);
  std::vector<Destination> destinations;
  std::vector<std::string> labels;
  for (const auto& [name, content] :
       settings.contents.empty() ? decltype(settings.contents){{"*", {}}} : settings.contents) {
    const std::vector<NodeId> sources = network.select(Role::source, content.sources);
    const std::vector<OwnHop> own = own_hops(network, settings, name, sources);
    for (std::size_t i = 0; i < sources.size() && (i == 0 || content.spread); ++i) {
      destinations.push_back({content.spread ? std::vector{sources[i]} : sources, askers, own});
      labels.push_back(content.spread ? name + "@" + network.nodes[index(sources[i])].name : name);
    }
  }
  add_routes(network, settings, destinations);

  std::vector<OwnRoute> routes;
  for (const NodeId id : askers) {
    const Network::Node& node = network.nodes[index(id)];
    for (std::size_t i = 0; i < labels.size() && !node.is_hidden; ++i) {
      const std::span<const net::Hop> hops = network.routes.at_start(id_at<net::DestinationId>(i)).of(id);
      routes.resize(routes.size() + hops.size());
      for (const net::Hop& hop : hops)
        routes[routes.size() - hops.size() + hop.by_cost] = {
            node.name, labels[i], network.nodes[index(node.faces[index(hop.face)].neighbour)].name,
            std::round(1000.0 * hop.cost) / 1000};
    }
  }
  return routes;
}

}  // namespace popnetcod::scenario
