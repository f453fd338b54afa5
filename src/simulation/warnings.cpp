#include "simulation/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/quantities.hpp"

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
std::size_t bound_by_window(const Plan& plan, const Record& record, std::span<const IdlePath> paths) {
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

/// The longest of the clients' shortest round trips.
double longest_round_trip(const Plan& plan, std::span<const IdlePath> paths) {
  double longest = 0;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    if (plan.network.nodes[i].role == scenario::Role::client) longest = std::max(longest, paths[i].seconds);
  }
  return longest;
}

void warn_of_lifetime(const Plan& plan, const Record& record, double round_trip, Results& results) {
  // Without losses every time-out is a late answer. With them, only the answers that do arrive show it.
  const bool is_lossless = results["queue_drops"] + results["link_losses"] == 0;
  std::uint64_t late = 0;
  for (const NodeRecord& node : record.end.nodes)
    late += is_lossless && node.client.wanted > 0 ? node.counters.timeouts : node.client.surplus;
  const bool is_far = round_trip >= to_seconds(plan.protocol.interest_lifetime);
  if (!is_far && (plan.settings.adaptive_window || share(late, results["client_data_packets"]) < 0.01)) return;
  results.notes.push_back(
      fmt::format("the round trip {} exceeds the Interest lifetime of {}, so clients ask again for packets on their "
                  "way, which inflates "
                  "hit_rate and source_load_reduction but not request_hit_ratio; --set protocol.interest_lifetime=TIME "
                  "changes this",
                  is_far ? fmt::format("of up to {:.0f} ms", 1000 * round_trip) : "through the queues often",
                  text::format_duration(plan.protocol.interest_lifetime)));
}

void warn_of_sigma(const Plan& plan, const Record& record, double round_trip, Results& results) {
  const Duration reset = plan.protocol.sigma_reset;
  std::uint64_t withheld = 0;
  for (const NodeRecord& node : record.end.nodes) withheld += node.counters.withheld;
  // A video's viewers ask once, and what a router withholds from them is the paper's rule at work.
  if (reset == Duration::zero() && plan.settings.workload != "video" &&
      share(withheld, results["router_interests"]) > 0.005) {
    results.notes.emplace_back(
        "requests repeat, but with protocol.sigma_reset at 0 a partly stored generation serves each face only once, "
        "which "
        "lowers the hit rate; try --set protocol.sigma_reset=TIME, above the round trip and below the time between "
        "repeats");
  }
  if (reset > Duration::zero() && to_seconds(reset) < round_trip && plan.largest_generation() > 1) {
    results.notes.push_back(
        fmt::format("protocol.sigma_reset of {} is below the round trip of up to {:.1f} ms, so a router can starve a "
                    "client by sending "
                    "the same packets again and again; raise it",
                    text::format_duration(reset), 1000 * round_trip));
  }
}

}  // namespace

void add_warnings(const Plan& plan, const Record& record, Results& results) {
  for (const auto* warnings : {&plan.network.warnings, &plan.demand.warnings()})
    results.notes.insert(results.notes.end(), warnings->begin(), warnings->end());
  const std::vector<IdlePath> paths = idle_paths(plan);
  warn_of_lifetime(plan, record, longest_round_trip(plan, paths), results);
  warn_of_sigma(plan, record, longest_round_trip(plan, paths), results);
  if (const double wanted = results["segments_wanted"]; results["segments_completed"] < wanted) {
    results.notes.push_back(fmt::format(
        "stopped at the time limit of {:.6g} s with {} of {} segments left; --set time_limit=TIME changes this",
        results["simulated_seconds"], wanted - results["segments_completed"], wanted));
  }
  if (plan.settings.adaptive_window || plan.demand.catalogue().largest_object() <= plan.settings.window) return;
  if (const std::size_t bound = bound_by_window(plan, record, paths),
      clients = plan.network.count(scenario::Role::client);
      10 * bound > clients) {
    results.notes.push_back(
        fmt::format("the window of {} Interests, not the network, bounds the goodput of {} of {} clients; try --set "
                    "client.adaptive_window=true, or a larger client.window",
                    plan.settings.window, bound, clients));
  }
}

}  // namespace popnetcod::simulation
