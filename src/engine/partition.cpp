#include "engine/partition.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/disjoint_sets.hpp"

#ifdef POPNETCOD_WITH_METIS
#include <metis.h>
#endif

namespace popnetcod::engine {
namespace {

/// The graph in which nodes that must stay together are one.
struct Contraction {
  std::vector<std::uint32_t> group_of;
  std::vector<double> work;
  std::vector<std::map<std::uint32_t, double>> neighbours;

  explicit Contraction(const WorkGraph& graph) : group_of(graph.work.size()) {
    DisjointSets sets(graph.work.size());
    for (const WorkGraph::Edge& edge : graph.edges) {
      if (edge.latency < shortest_cut) sets.join(edge.a, edge.b);
    }
    for (std::size_t node = 0; node < group_of.size(); ++node) {
      if (sets.find(node) != node) continue;
      group_of[node] = static_cast<std::uint32_t>(work.size());
      work.push_back(0);
    }
    for (std::size_t node = 0; node < group_of.size(); ++node) {
      group_of[node] = group_of[sets.find(node)];
      work[group_of[node]] += graph.work[node];
    }
    neighbours.resize(work.size());
    for (const WorkGraph::Edge& edge : graph.edges) {
      const std::uint32_t a = group_of[edge.a];
      const std::uint32_t b = group_of[edge.b];
      if (a == b) continue;
      neighbours[a][b] += edge.traffic;
      neighbours[b][a] += edge.traffic;
    }
  }

  [[nodiscard]] double total_work() const { return std::accumulate(work.begin(), work.end(), 0.0); }

  template <class Part>
  [[nodiscard]] std::vector<std::uint32_t> expand(const std::vector<Part>& part_of_group) const {
    std::vector<std::uint32_t> parts(group_of.size());
    std::ranges::transform(group_of, parts.begin(),
                           [&](std::uint32_t group) { return static_cast<std::uint32_t>(part_of_group[group]); });
    return parts;
  }
};

/// Grows a region from one node, always by the node that has the largest share of its traffic inside it.
std::vector<std::uint32_t> growth_order(const Contraction& graph) {
  const std::size_t count = graph.work.size();
  std::vector<double> traffic(count, 1e-9);
  std::vector<double> inside(count);
  std::vector<std::pair<double, std::uint32_t>> frontier;
  for (std::uint32_t node = 0; node < count; ++node) {
    for (const auto& neighbour : graph.neighbours[node]) traffic[node] += neighbour.second;
    frontier.emplace_back(0, node);
  }
  std::ranges::make_heap(frontier);
  std::vector<bool> taken(count);
  std::vector<std::uint32_t> order;
  while (order.size() < count) {
    std::ranges::pop_heap(frontier);
    const std::uint32_t node = frontier.back().second;
    frontier.pop_back();
    if (taken[node]) continue;
    taken[node] = true;
    order.push_back(node);
    for (const auto& [neighbour, amount] : graph.neighbours[node]) {
      inside[neighbour] += amount;
      frontier.emplace_back(inside[neighbour] / traffic[neighbour], neighbour);
      std::ranges::push_heap(frontier);
    }
  }
  return order;
}

#ifdef POPNETCOD_WITH_METIS
/// Empty if METIS fails.
std::vector<idx_t> split_with_metis(const Contraction& graph, std::size_t parts) {
  const double unit = graph.total_work() / 1e7;  // Keeps every sum within METIS's 32 bits.
  const auto weight = [&](double amount) { return 1 + static_cast<idx_t>(amount / unit); };
  std::vector<idx_t> offsets{0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> traffic;
  std::vector<idx_t> work;
  for (std::size_t node = 0; node < graph.work.size(); ++node) {
    for (const auto& [neighbour, amount] : graph.neighbours[node]) {
      neighbours.push_back(static_cast<idx_t>(neighbour));
      traffic.push_back(weight(amount));
    }
    offsets.push_back(static_cast<idx_t>(neighbours.size()));
    work.push_back(weight(graph.work[node]));
  }
  auto node_count = static_cast<idx_t>(work.size());
  auto part_count = static_cast<idx_t>(parts);
  idx_t constraints = 1;
  idx_t cut = 0;
  std::vector<idx_t> result(work.size());
  const int status =
      METIS_PartGraphRecursive(&node_count, &constraints, offsets.data(), neighbours.data(), work.data(), nullptr,
                               traffic.data(), &part_count, nullptr, nullptr, nullptr, &cut, result.data());
  return status == METIS_OK ? result : std::vector<idx_t>{};
}
#endif

}  // namespace

std::vector<std::uint32_t> split_in_order(const WorkGraph& graph, std::size_t count) {
  const Contraction groups(graph);
  const double work_per_part = groups.total_work() / static_cast<double>(count);
  std::vector<std::uint32_t> parts(groups.work.size());
  std::uint32_t part = 0;
  double room = work_per_part;
  for (const std::uint32_t group : growth_order(groups)) {
    for (; room < groups.work[group] / 2 && part + 1 < count; ++part) room += work_per_part;
    parts[group] = part;
    room -= groups.work[group];
  }
  return groups.expand(parts);
}

std::vector<std::uint32_t> split_evenly(const WorkGraph& graph, std::size_t parts) {
  if (parts == 1) return std::vector<std::uint32_t>(graph.work.size());
#ifdef POPNETCOD_WITH_METIS
  // Given few nodes for each part, METIS writes complaints to standard output.
  const Contraction groups(graph);
  if (groups.work.size() >= 8 * parts &&
      std::ranges::max(groups.work) * static_cast<double>(parts) < groups.total_work()) {
    if (const auto result = split_with_metis(groups, parts); !result.empty()) return groups.expand(result);
  }
#endif
  return split_in_order(graph, parts);
}

}  // namespace popnetcod::engine
