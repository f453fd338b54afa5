#include "simulation/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace popnetcod::simulation {
namespace {

using scenario::Network;

/// The shortest round trip from a node to a source on idle links, and the narrowest link on that way.
struct IdlePath {
  double seconds = 0;
  double bits_per_second = HUGE_VAL;
};

IdlePath through(const Plan& plan, const Network::Face& hop, std::span<const IdlePath> paths) {
  const engine::LinkModel& link = plan.network.links[hop.link].model;
  const IdlePath& rest = paths[index(hop.neighbour)];
  return {rest.seconds + to_seconds(link.latency(plan.protocol.interest_size) +
                                    link.latency(plan.protocol.data_size(plan.largest_generation()))),
          std::min(rest.bits_per_second, static_cast<double>(link.rate.bits_per_second))};
}

std::vector<IdlePath> idle_paths(const Plan& plan) {
  std::vector<const Network::Node*> order;
  for (const Network::Node& node : plan.network.nodes) order.push_back(&node);
  std::ranges::sort(order, {}, &Network::Node::level);
  std::vector<IdlePath> paths(order.size());
  for (const Network::Node* node : order) {
    IdlePath& best = paths[static_cast<std::size_t>(node - plan.network.nodes.data())];
    for (const Network::Face& hop : node->next_hops()) {
      if (const IdlePath path = through(plan, hop, paths); best.seconds == 0 || path.seconds < best.seconds)
        best = path;
    }
  }
  return paths;
}

/// Clients whose windows cannot fill an idle path, who got well under its rate, and who met little queueing.
std::size_t bound_by_window(const Plan& plan, const Record& record) {
  const std::vector<IdlePath> paths = idle_paths(plan);
  const auto window_bits =
      static_cast<double>(8 * plan.settings.window * plan.protocol.data_size(plan.largest_generation()));
  return static_cast<std::size_t>(std::ranges::count_if(record.end.nodes, [&](const NodeRecord& node) {
    if (node.client.completed == 0) return false;
    double capacity = 0;
    double allowed = 0;
    double longest_trip = 0;
    for (const Network::Face& hop : plan.network.nodes[index(node.node)].next_hops()) {
      const IdlePath path = through(plan, hop, paths);
      capacity += path.bits_per_second;
      allowed += std::min(path.bits_per_second, window_bits / path.seconds);
      longest_trip = std::max(longest_trip, path.seconds);
    }
    const double got = 8 * share(node.client.wire_bytes, to_seconds(node.client.download_time));
    return std::max(allowed, got) < 0.8 * capacity &&
           share(to_seconds(node.client.round_trip_sum), node.client.answers) < 1.5 * longest_trip;
  }));
}

}  // namespace

void add_warnings(const Plan& plan, const Record& record, Results& results) {
  if (const double wanted = results["segments_wanted"]; results["segments_completed"] < wanted) {
    results.notes.push_back(fmt::format(
        "stopped at the time limit of {:.6g} s with {} of {} segments left; --set time_limit=TIME changes this",
        results["simulated_seconds"], wanted - results["segments_completed"], wanted));
  }
  if (plan.settings.adaptive_window || plan.demand.catalogue().largest_object() <= plan.settings.window) return;
  if (const std::size_t bound = bound_by_window(plan, record), clients = plan.network.count(scenario::Role::client);
      10 * bound > clients) {
    results.notes.push_back(
        fmt::format("the window of {} Interests, not the network, bounds the goodput of {} of {} clients; try --set "
                    "client.adaptive_window=true, or a larger client.window",
                    plan.settings.window, bound, clients));
  }
}

}  // namespace popnetcod::simulation
