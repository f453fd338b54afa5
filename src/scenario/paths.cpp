#include "scenario/paths.hpp"

#include <algorithm>
#include <queue>

namespace popnetcod::scenario {

void spread_distances(std::span<const std::uint32_t> starts, std::vector<Distance>& distances, const Network& network,
                      const Neighbours& neighbours, const std::function<bool(const Neighbour&)>& may_enter) {
  using Entry = std::pair<Distance, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> frontier;
  for (const std::uint32_t start : starts) frontier.emplace(distances[start], start);
  while (!frontier.empty()) {
    const auto [distance, node] = frontier.top();
    frontier.pop();
    if (distance != distances[node] || network.nodes[node].role == Role::client) continue;
    for (const Neighbour& next : neighbours[node]) {
      const Distance onward{distance.first + cost_of(network.links[next.link]), distance.second + 1};
      if (onward < distances[next.node] && network.nodes[next.node].role != Role::source && may_enter(next))
        frontier.emplace(distances[next.node] = onward, next.node);
    }
  }
}

std::vector<Distance> distances_to(std::span<const NodeId> targets, const Network& network,
                                   const Neighbours& neighbours, const std::vector<bool>& is_down) {
  std::vector distances(network.nodes.size(), unreachable);
  std::vector<std::uint32_t> starts;
  for (const NodeId target : targets) distances[starts.emplace_back(index(target))] = {0, 0};
  spread_distances(starts, distances, network, neighbours,
                   [&](const Neighbour& next) { return is_down.empty() || !is_down[next.link]; });
  return distances;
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
