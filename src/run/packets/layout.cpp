#include "run/packets/layout.hpp"

#include <algorithm>
#include <numeric>

namespace popnetcod::run {
namespace {

using engine::WorkGraph;

/// The nodes of one part, renumbered in order.
WorkGraph subgraph(const WorkGraph& graph, std::span<const std::uint32_t> parts, std::size_t part) {
  WorkGraph own;
  std::vector<std::uint32_t> numbers(parts.size());
  for (std::size_t node = 0; node < parts.size(); ++node) {
    numbers[node] = static_cast<std::uint32_t>(own.work.size());
    if (parts[node] == part) own.work.push_back(graph.work[node]);
  }
  for (const WorkGraph::Edge& edge : graph.edges) {
    if (parts[edge.a] == part && parts[edge.b] == part)
      own.edges.push_back({numbers[edge.a], numbers[edge.b], edge.traffic, edge.latency});
  }
  return own;
}

struct Split {
  std::size_t count;
  std::vector<std::uint32_t> shards;  ///< By node.
};

/// Several shards for each thread, so that an idle one can take work from a busy one.
Split split_among_threads(const WorkGraph& graph, const LayoutWishes& wishes) {
  const std::size_t nodes = graph.work.size();
  const auto evenly = [&](std::size_t each) {
    const std::size_t count = std::clamp<std::size_t>(nodes, 1, each * wishes.threads);
    return Split{count, split_in_order(graph, count)};
  };
  if (wishes.large_batches) return evenly(shards_in_turn);
  const std::size_t each = nodes / wishes.threads / 256;  // Then a step's events stay in the cache.
  return evenly(std::max<std::size_t>(each, wishes.threads == 1 ? 1 : 3));
}

/// Timed both ways on two cores: batches of 12 nodes gain 2 to 4 % on one thread. Prefetching gains 10 % at --scale 10
/// (33 % without coding), breaks even at --scale 3, and would lose 18 % on the preset `tree`.
engine::Pace pace_of(double table_bytes, const LayoutWishes& wishes) {
  return {.most_waiting = wishes.large_batches ? SIZE_MAX : 12, .prefetches = table_bytes > 4e6};
}

Duration largest_divisor(Duration whole, Duration most) {
  std::int64_t best = 1;
  for (std::int64_t low = 1; low * low <= whole.count() && low <= most.count(); ++low) {
    if (whole.count() % low == 0)
      best = std::max({best, low, whole.count() / low <= most.count() ? whole.count() / low : 0});
  }
  return Duration(best);
}

}  // namespace

engine::Layout lay_out(const plan::Plan& plan, const LayoutWishes& wishes, const host::Cluster::Position& position) {
  // Clients that take turns wake each other, so they share a shard. Only one of them works at a time anyway.
  const bool is_serial = plan.demand.takes_turns();
  const std::vector<std::uint32_t> processes = split_evenly(plan.load, is_serial ? 1 : position.size);
  const WorkGraph own = subgraph(plan.load, processes, position.rank);
  const Split split =
      is_serial ? Split{1, std::vector<std::uint32_t>(own.work.size())} : split_among_threads(own, wishes);
  engine::Layout layout{.threads = wishes.threads,
                        .shards = split.count,
                        .shards_a_task = wishes.large_batches ? shards_in_turn : 1,
                        .processes = position.size,
                        .limit = plan.demand.time_limit()};
  auto shard = split.shards.begin();
  for (const std::uint32_t process : processes)
    layout.mailboxes.push_back(id_at<engine::MailboxId>(process == position.rank ? *shard++ : layout.shards + process));

  double table_bytes = 0;
  for (std::size_t node = 0; node < processes.size(); ++node)
    table_bytes += processes[node] == position.rank ? plan.table_memory(node) : 0;
  layout.pace = pace_of(table_bytes, wishes);

  // Every process must find the same window, so any link that a split may cut bounds it.
  layout.step = engine::Calendar<int>::longest_step;
  layout.window = 4 * layout.step;
  for (const WorkGraph::Edge& edge : plan.load.edges) {
    layout.step = std::min(layout.step, edge.latency);
    if (edge.latency >= engine::shortest_cut) layout.window = std::min(layout.window, edge.latency);
  }
  std::int64_t pauses = wishes.sample_period.count();
  for (const auto& controller : plan.controllers) pauses = std::gcd(pauses, controller->period().count());
  if (pauses > 0) layout.step = largest_divisor(Duration(pauses), layout.step);
  layout.window -= layout.window % layout.step;
  if (layout.shards == 1 && position.size == 1) layout.window = 16 * layout.step;  // It waits for no one.
  return layout;
}

}  // namespace popnetcod::run
