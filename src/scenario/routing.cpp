#include "scenario/routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <queue>

#include "popnetcod/error.hpp"
#include "scenario/limits.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

struct Neighbour {
  std::uint32_t node;
  std::uint32_t link;
};

std::vector<std::vector<Neighbour>> neighbours_of(const Network& network) {
  std::vector<std::vector<Neighbour>> neighbours(network.nodes.size());
  for (std::uint32_t i = 0; i < network.links.size(); ++i) {
    const auto a = static_cast<std::uint32_t>(network.links[i].a);
    const auto b = static_cast<std::uint32_t>(network.links[i].b);
    neighbours[a].push_back({b, i});
    neighbours[b].push_back({a, i});
  }
  return neighbours;
}

/// Metrics in whole thousandths, so that equal paths compare equal; then hops.
using Distance = std::pair<std::uint64_t, std::uint32_t>;
constexpr Distance unreachable{UINT64_MAX, 0};

std::uint64_t cost_of(const Network::Link& link) {
  return static_cast<std::uint64_t>(std::llround(link.metric * 1000));
}

std::vector<Distance> distances_to_sources(const Network& network) {
  const auto neighbours = neighbours_of(network);
  std::vector distances(network.nodes.size(), unreachable);
  using Entry = std::pair<Distance, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
  for (std::uint32_t i = 0; i < distances.size(); ++i) {
    if (network.nodes[i].role == Role::source) frontier.emplace(distances[i] = {0, 0}, i);
  }
  while (!frontier.empty()) {
    const auto [distance, node] = frontier.top();
    frontier.pop();
    if (distance != distances[node] || network.nodes[node].role == Role::client) continue;
    for (const Neighbour& next : neighbours[node]) {
      const Distance onward{distance.first + cost_of(network.links[next.link]), distance.second + 1};
      if (onward < distances[next.node]) frontier.emplace(distances[next.node] = onward, next.node);
    }
  }
  return distances;
}

void drop_unreachable(Network& network, std::vector<Distance>& distances) {
  std::vector<std::optional<NodeId>> new_ids(distances.size());
  std::vector<Network::Node> kept;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    Network::Node& node = network.nodes[i];
    if (distances[i] != unreachable) {
      new_ids[i] = id_at<NodeId>(kept.size());
      kept.push_back(std::move(node));
    } else if (node.role == Role::client) {
      throw InputError(fmt::format(
          "client {} has no route to a source; check its links, or choose others with --sources and --clients",
          text::quote(node.name)));
    }
  }
  if (const std::size_t dropped = std::erase(distances, unreachable); dropped > 0) {
    network.notes.push_back(fmt::format("dropped {} with no route to a source; --sources can add a source to each part",
                                        text::counted(dropped, "router")));
  }
  network.nodes = std::move(kept);
  std::erase_if(network.links,
                [&](const Network::Link& link) { return !new_ids[index(link.a)] || !new_ids[index(link.b)]; });
  for (Network::Link& link : network.links) {
    link.a = new_ids[index(link.a)].value_or(NodeId{});
    link.b = new_ids[index(link.b)].value_or(NodeId{});
  }
}

void add_faces(Network& network, std::uint32_t lower, const Neighbour& upper) {
  Network::Node& down = network.nodes[lower];
  Network::Node& up = network.nodes[upper.node];
  for (const Network::Node* node : {&down, &up}) {
    if (node->faces.size() == limits::faces)
      throw InputError(
          fmt::format("node {} has more than the limit of {} links", text::quote(node->name), limits::faces));
  }
  down.faces.push_back({id_at<NodeId>(upper.node), upper.link, id_at<engine::FaceId>(up.faces.size())});
  up.faces.push_back({id_at<NodeId>(lower), upper.link, id_at<engine::FaceId>(down.faces.size() - 1)});
  ++up.downstream_faces;
  up.is_edge = up.is_edge || (down.role == Role::client && up.role == Role::router);
}

}  // namespace

void add_routes(Network& network, Routing routing) {
  std::vector<Distance> distances = distances_to_sources(network);
  drop_unreachable(network, distances);
  const auto neighbours = neighbours_of(network);

  // From the clients up, so that a node has all its downstream faces before its first next hop.
  std::vector<std::uint32_t> order(distances.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](std::uint32_t i) {
    return network.nodes[i].role == Role::client ? unreachable : distances[i];
  });
  for (const std::uint32_t i : order) {
    const Network::Node& node = network.nodes[i];
    if (node.role == Role::source || (node.role == Role::router && node.downstream_faces == 0)) continue;
    for (const Neighbour& next : neighbours[i]) {
      const bool is_shortest = distances[next.node].first + cost_of(network.links[next.link]) == distances[i].first;
      const bool is_nearer = node.role == Role::client || distances[next.node] < distances[i];
      if (network.nodes[next.node].role != Role::client && is_nearer && (routing == Routing::multipath || is_shortest))
        add_faces(network, i, next);
    }
  }
  std::for_each(order.rbegin(), order.rend(), [&](std::uint32_t i) {
    Network::Node& node = network.nodes[i];
    for (const Network::Face& hop : node.next_hops())
      node.level = std::max(node.level, network.nodes[index(hop.neighbour)].level + 1);
  });
}

double longest_route(const Network& network, std::span<const double> metrics) {
  const auto neighbours = neighbours_of(network);
  const bool is_exact = neighbours.size() * network.links.size() <= 4'000'000;
  std::vector distances(neighbours.size(), HUGE_VAL);
  double longest = 0;
  for (std::uint32_t start = 0; start < neighbours.size(); ++start) {
    if (is_exact) std::ranges::fill(distances, HUGE_VAL);
    if (distances[start] != HUGE_VAL) continue;
    using Entry = std::pair<double, std::uint32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
    for (frontier.emplace(distances[start] = 0, start); !frontier.empty();) {
      const auto [distance, node] = frontier.top();
      frontier.pop();
      if (distance != distances[node]) continue;
      longest = std::max(longest, distance);
      for (const Neighbour& next : neighbours[node]) {
        if (distance + metrics[next.link] < distances[next.node])
          frontier.emplace(distances[next.node] = distance + metrics[next.link], next.node);
      }
    }
  }
  return (is_exact ? 1 : 2) * longest + std::ranges::max(metrics);
}

// Brandes's algorithm.
std::vector<float> betweenness(const Network& network) {
  const auto neighbours = neighbours_of(network);
  const std::size_t count = neighbours.size();
  constexpr std::size_t most_starts = 2000;
  const std::size_t starts =
      count <= most_starts ? count : std::max<std::size_t>(64, most_starts * most_starts / count);
  std::vector<double> totals(count);
  for (std::size_t i = 0; i < starts; ++i) {
    const auto start = static_cast<std::uint32_t>(i * count / starts);
    std::vector<std::int64_t> hops(count, -2);
    std::vector<double> paths(count);
    std::vector<double> dependency(count);
    std::vector<std::uint32_t> order{start};
    hops[start] = 0;
    paths[start] = 1;
    for (std::size_t visited = 0; visited < order.size(); ++visited) {
      const std::uint32_t node = order[visited];
      for (const Neighbour& next : neighbours[node]) {
        if (hops[next.node] < 0) hops[order.emplace_back(next.node)] = hops[node] + 1;
        if (hops[next.node] == hops[node] + 1) paths[next.node] += paths[node];
      }
    }
    std::for_each(order.rbegin(), order.rend() - 1, [&](std::uint32_t node) {
      for (const Neighbour& next : neighbours[node]) {
        if (hops[next.node] == hops[node] - 1)
          dependency[next.node] += paths[next.node] / paths[node] * (1 + dependency[node]);
      }
      totals[node] += dependency[node];
    });
  }
  std::vector<float> result(count);
  std::ranges::transform(totals, result.begin(), [](double total) { return static_cast<float>(total / 2); });
  return result;
}

}  // namespace popnetcod::scenario
