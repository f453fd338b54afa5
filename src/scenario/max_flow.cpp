#include "scenario/max_flow.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/edmonds_karp_max_flow.hpp>
#include <unordered_map>

namespace popnetcod::scenario {
namespace {

struct Arc {
  std::int64_t capacity = 0;
  std::int64_t residual = 0;
  boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>::edge_descriptor reverse;
};

using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Arc>;

/// The graph has only what lies above the client, with all sources as its first vertex.
BitRate max_flow_of(NodeId client, const Network& network) {
  std::vector<NodeId> nodes{{}, client};
  std::unordered_map<NodeId, std::size_t> vertices;
  Graph graph(2);
  for (std::size_t lower = 1; lower < nodes.size(); ++lower) {
    for (const net::Hop hop : network.routes.at_start({}).of(nodes[lower])) {
      const Network::Port& face = network.nodes[index(nodes[lower])].faces[index(hop.face)];
      const bool is_source = network.nodes[index(face.neighbour)].role == Role::source;
      const std::size_t upper = is_source ? 0 : vertices.try_emplace(face.neighbour, nodes.size()).first->second;
      if (upper == nodes.size()) nodes.push_back(face.neighbour);
      const auto rate = static_cast<std::int64_t>(network.links[face.link].model.rate.bits_per_second);
      const auto back = boost::add_edge(lower, upper, graph).first;
      graph[back].reverse = boost::add_edge(upper, lower, Arc{rate, 0, back}, graph).first;
    }
  }
  return {static_cast<std::uint64_t>(
      boost::edmonds_karp_max_flow(graph, 0, 1,
                                   boost::capacity_map(boost::get(&Arc::capacity, graph))
                                       .residual_capacity_map(boost::get(&Arc::residual, graph))
                                       .reverse_edge_map(boost::get(&Arc::reverse, graph))))};
}

}  // namespace

std::vector<BitRate> max_flows(const Network& network, const std::function<void(double)>& go_on) {
  const std::vector<NodeId> clients = network.select(Role::client);
  std::vector<BitRate> flows;
  for (const NodeId client : clients) {
    if (go_on) go_on(share(flows.size(), clients.size()));
    flows.push_back(max_flow_of(client, network));
  }
  return flows;
}

}  // namespace popnetcod::scenario
