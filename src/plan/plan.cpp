#include "plan/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>

#include "formats/rate_trace.hpp"
#include "formats/topology/topology_file.hpp"
#include "formats/trace/own_sizes.hpp"
#include "plan/directory.hpp"
#include "plan/engine_checks.hpp"
#include "plan/idle_paths.hpp"
#include "plan/protocol_checks.hpp"
#include "plan/size_warnings.hpp"
#include "plan/traits.hpp"
#include "plan/unused_keys.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {

using scenario::Coding;
using scenario::Network;
using scenario::Role;

namespace {

constexpr double bytes_a_name = 120;  ///< In a router's tables.

/// A rough model of where Interests go, which only balances the work and estimates memory.
struct Flow {
  static constexpr double passed_on = 0.6;  // Of a router's Interests.

  explicit Flow(const Network& routed)
      : network(routed), received(routed.nodes.size()), sent(routed.nodes.size()), on_link(routed.links.size()) {}

  /// Each node sends this share of what it has `asked` for. Returns how much arrives.
  double add(net::DestinationId destination, std::span<const double> asked, double part) {
    const net::RouteTable& table = network.routes.at_start(destination);
    std::vector<double> arriving(asked.size());
    double total = 0;
    for (const NodeId node : table.order) {
      const std::size_t i = index(node);
      const double onward = part * asked[i] + passed_on * arriving[i];
      received[i] += arriving[i];
      const auto hops = std::ranges::distance(table.onward_of(node));
      (hops == 0 ? total : sent[i]) += onward;
      for (const net::Hop hop : table.onward_of(node)) {
        const Network::Port& face = network.nodes[i].faces[index(hop.face)];
        arriving[index(face.neighbour)] += share(onward, hops);
        on_link[face.link] += share(onward, hops);
      }
    }
    return total;
  }

  const Network& network;
  std::vector<double> received;
  std::vector<double> sent;
  std::vector<double> on_link;
};

coding::Code code_of(const scenario::Settings& settings) {
  const auto bits = static_cast<unsigned>(std::countr_zero(std::stoul(settings.field)));
  return {static_cast<kernels::Field>(std::countr_zero(bits)), settings.density, settings.systematic};
}

}  // namespace

Plan::Plan(scenario::Settings given, const formats::ReadingProgress& on_reading)
    : settings(formats::prefer_trace_sizes(std::move(given))),
      protocol{settings.packet_size,
               settings.interest_size,
               settings.data_overhead,
               settings.coding == Coding::netcodndn || settings.coding == Coding::fan_out,
               settings.coding == Coding::lanes,
               settings.repair,
               settings.interest_lifetime,
               settings.sigma_reset,
               settings.retry_after,
               settings.nacks,
               settings.pit_size.value_or(SIZE_MAX),
               settings.has_nfd_pit() ? &ndn::nfd_pit() : &ndn::counted_pit(),
               code_of(settings),
               ndn::timer_named(settings.timer),
               settings.can_loop()},
      control(settings.parts().controls.find(
          settings.adaptive_window && settings.control == "fixed" ? "aimd" : settings.control)),
      queue_discipline(settings.parts().queue_disciplines.find(settings.queue_discipline)),
      network(make_network(formats::load_topology(settings), settings, formats::load_rate_traces(settings))),
      workload(workload_of(settings)),
      contents(settings, workload, network, on_reading),
      largest_generation(settings.serves_requests() ? 1
                                                    : std::min(contents.all()[0].catalogue.shape().generation_size,
                                                               contents.largest_object())),
      demand(settings, workload, network, contents),
      stores(choose_stores(network, settings, contents.total_packets(), notes)),
      strategies(own_strategies(network, settings)),
      directory(make_directory(network, settings, contents, demand, stores)),
      content_packets_(static_cast<double>(contents.total_packets())),
      largest_object_(contents.largest_object()) {
  for (const auto* more : {&network.notes, &contents.notes, &demand.notes})
    notes.insert(notes.end(), more->begin(), more->end());
  check_engine(*this);
  check_protocol(*this);
  for (const NodeId source : network.select(Role::source)) protocol.lanes += network.nodes[index(source)].faces.size();
  std::ranges::move(size_warnings(settings, contents, stores), std::back_inserter(contents.warnings));
  estimate_load();
  if (demand.takes_turns()) keep_requests_apart();
  start_controllers();
  note_caveats();
  const std::vector<std::string> unused = unused_keys(*this);
  notes.insert(notes.begin(), unused.begin(), unused.end());
}

std::string Plan::policy_key(std::string_view name) const {
  for (const char* key : {"cache.node_policies", "cache.edge_policy", "cache.core_policy"}) {
    if (settings.get(key).find(name) != std::string::npos) return key;
  }
  return "policy";
}

void Plan::start_controllers() {
  std::map<const PolicyInfo*, std::vector<NodeId>> routers;  // In the registry's order.
  for (const NodeId router : network.select(Role::router)) {
    if (stores[index(router)].policy->traits != nullptr) routers[stores[index(router)].policy].push_back(router);
  }
  for (const auto& [policy, own] : routers) {
    if (const auto found = std::ranges::find_if(contents.all(), &Content::has_waypoints); found != contents.all().end())
      refuse_policy(policy->name, policy->name + " plans by the routes to the sources, so it cannot go with " +
                                      found->strategy->name);
    Controller& controller = *controllers.emplace_back(policy->traits->controller(*this, own));
    for (const NodeId router : own) {
      stores[index(router)].controller = &controller;
      if (strategies[index(router)] == nullptr) strategies[index(router)] = controller.strategy(router);
    }
    if (controller.strategy(own[0]) != nullptr &&
        std::ranges::any_of(contents.all(), [](const Content& content) { return !content.strategy->spills_over; }))
      notes.push_back(fmt::format(
          "routers that run {0} forward as {0} does, unless forwarding.node_strategies names them", policy->name));
  }
}

void Plan::note_caveats() {
  std::map<std::string, std::size_t> routers;
  for (std::size_t i = 0; i < stores.size(); ++i) {
    if (stores[i].capacity > 0 && stores[i].policy->caveat)
      ++routers[stores[i].policy->caveat(network.nodes[i].downstream_faces, settings.parameters)];
  }
  for (const auto& [caveat, count] : routers) {
    if (!caveat.empty()) notes.push_back(fmt::format("at {}, {}", text::counted(count, "router"), caveat));
  }
}

/// Each request is planned to get twice what it needs on idle links, so that nothing of it is left when the next
/// starts.
void Plan::keep_requests_apart() {
  const IdlePath path = farthest_content(*this, Way::worst);
  const double packet = 8 * share(protocol.data_size(largest_generation), path.bits_per_second);
  const auto allowance = [this, path, packet](std::uint32_t object) {
    const std::uint32_t packets = contents.all()[0].catalogue.object(object).packets;
    const auto rounds = static_cast<double>(divide_up(packets, settings.window) + 1);
    return from_seconds(std::min(1e9, 2 * (path.seconds * rounds + packet * packets)));
  };
  // One client can wake another no sooner than a packet could.
  demand.keep_apart(allowance, std::ranges::min(load.edges, {}, &engine::WorkGraph::Edge::latency).latency);
}

void Plan::estimate_load() {
  constexpr double data_cost = 2.5;  // Against an Interest's.
  Flow flow(network);
  double total = 0;
  for (std::size_t content = 0; content < directory.prefixes.size(); ++content) {
    const content::Prefix& prefix = directory.prefixes[content];
    std::vector<double> asked(network.nodes.size());
    for (const ClientClass* group : demand.classes_of(content)) {
      for (const NodeId client : group->clients) asked[index(client)] += group->packets;
    }
    total += std::accumulate(asked.begin(), asked.end(), 0.0);
    if (!prefix.waypoints.empty()) {
      std::vector<double> from_waypoints(asked.size());
      for (const content::Prefix::Waypoint& waypoint : prefix.waypoints)
        from_waypoints[index(waypoint.node)] = flow.add(waypoint.destination, asked, share(1, prefix.waypoints.size()));
      asked = std::move(from_waypoints);
    }
    for (const net::DestinationId source : prefix.sources) flow.add(source, asked, share(1, prefix.sources.size()));
  }
  const double unit = share(total, network.count(Role::client));
  for (std::uint32_t i = 0; i < network.nodes.size(); ++i) {
    load.work.push_back(1e-3 + share(flow.received[i] + data_cost * flow.sent[i], unit));
    for (const Network::Port& face : network.nodes[i].faces) {
      if (index(face.neighbour) > i) continue;
      load.edges.push_back(
          {i, static_cast<std::uint32_t>(face.neighbour), share(flow.on_link[face.link], unit),
           network.links[face.link].model.latency(std::min(protocol.interest_size, protocol.data_size(1)))});
    }
  }
  interests_ = std::move(flow.received);
}

double Plan::packets_held(std::size_t node) const {
  if (network.nodes[node].role == Role::client) return 400;
  // Clients that ask for the same packets share them, and few ask for every representation.
  const double passing = content_packets_ * (1 - portable_exp(-0.7 * interests_[node] / content_packets_));
  return std::min(passing, share(stores[node].capacity, stores[node].is_in_bytes ? settings.packet_size : 1));
}

double Plan::device_memory(bool with_rows) const {
  double packets = 40'000;  // Those that wait for a flush.
  for (std::size_t node = 0; node < network.nodes.size(); ++node) packets += packets_held(node);
  return packets * ((settings.payload ? static_cast<double>(kernels::padded(settings.packet_size)) : 0) +
                    (with_rows ? 1.2 * static_cast<double>(kernels::padded(largest_generation)) : 0));
}

double Plan::memory(std::size_t node) const {
  const Network::Node& place = network.nodes[node];
  if (settings.serves_requests()) return memory_for_requests(node);
  const auto k = static_cast<double>(largest_generation);
  const auto row = static_cast<double>(kernels::padded(largest_generation));
  const double payload = settings.payload ? static_cast<double>(kernels::padded(settings.packet_size)) : 0;
  const auto faces = static_cast<double>(place.faces.size());
  const double fixed = 4000 + 1000 * faces;
  if (place.role == Role::client) return fixed + 3 * k * row + packets_held(node) * payload + 40 * largest_object_ / k;

  const double packets = packets_held(node);
  double rows = k > 1 || settings.payload ? 1.15 * row * (1 + 2 / k) : 0;
  double in_transit = 30'000;  // For each face, mostly rows.
  if (protocol.has_lanes && !settings.payload) {
    rows = 12;  // An id.
    in_transit = 4000;
  }
  return fixed + (place.role == Role::router ? in_transit * faces : 0) +
         packets * (rows + payload + (bytes_a_name + 2 * faces) / k);
}

double Plan::memory_for_requests(std::size_t node) const {
  if (network.nodes[node].role != Role::router) return 1000;
  double objects = 0;
  for (const Content& content : contents.all()) objects += static_cast<double>(content.catalogue.shape().contents);
  return 1500 + 60 * packets_held(node) * objects / content_packets_;
}

double Plan::table_memory(std::size_t node) const {
  const double packets = network.nodes[node].role == Role::router ? packets_held(node) : 0;
  return 3000 + bytes_a_name * packets / static_cast<double>(largest_generation);
}

double Plan::base_memory() const {
  const double trailing_payload =
      settings.payload ? 40'000.0 * static_cast<double>(kernels::padded(settings.packet_size)) : 0;
  return 20e6 + 400.0 * static_cast<double>(network.nodes.size()) + std::min(trailing_payload, 200e6);
}

double Plan::total_memory() const {
  double bytes = base_memory();
  for (std::size_t node = 0; node < network.nodes.size(); ++node) bytes += memory(node);
  return bytes;
}

}  // namespace popnetcod::plan
