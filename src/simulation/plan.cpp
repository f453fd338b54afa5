#include "simulation/plan.hpp"

#include <algorithm>
#include <numeric>

#include "formats/topology/topology_file.hpp"
#include "scenario/routing.hpp"
#include "text/words.hpp"

namespace popnetcod::simulation {

using scenario::Network;
using scenario::Role;

namespace {

/// Calls set(node, value) for each item "GLOB=VALUE" and each router that it matches.
template <class Set>
void for_matching_routers(const Network& network, const scenario::Settings& settings, std::string_view key,
                          const std::vector<std::string>& items, Set set) {
  for (const std::string& item : items) {
    const auto [pattern, value] = scenario::split_assignment(item);
    bool matched = false;
    for (std::size_t i = 0; i < network.nodes.size(); ++i) {
      if (network.nodes[i].role != Role::router || !text::matches(pattern, network.nodes[i].name)) continue;
      matched = true;
      set(i, value);
    }
    if (!matched) settings.fail(key, "no router's name matches " + text::quote(pattern));
  }
}

}  // namespace

Plan::Plan(scenario::Settings given, const formats::ReadingProgress& on_reading)
    : settings(std::move(given)),
      network(make_network(formats::load_topology(settings), settings)),
      demand(settings, network.count(Role::client), on_reading),
      protocol{settings.packet_size, settings.interest_size,     settings.data_overhead,
               settings.coding,      settings.interest_lifetime, settings.sigma_reset},
      notes(settings.unused_keys()) {
  notes.insert(notes.end(), network.notes.begin(), network.notes.end());
  notes.insert(notes.end(), demand.notes().begin(), demand.notes().end());
  choose_stores();
  estimate_load();
}

std::size_t Plan::largest_generation() const {
  return std::min(demand.catalogue().shape().generation_size, demand.catalogue().largest_object());
}

Duration Plan::least_latency(const Network::Link& link) const {
  return link.model.latency(std::min(protocol.interest_size, protocol.data_size(1)));
}

void Plan::choose_stores() {
  const PolicyRegistry& policies = settings.policies();
  const Store edge{&policies.find(settings.edge_policy.value_or(settings.policy)),
                   settings.edge_size.value_or(settings.cache_size)};
  const Store core{&policies.find(settings.core_policy.value_or(settings.policy)),
                   settings.core_size.value_or(settings.cache_size)};
  for (const Network::Node& node : network.nodes) stores.push_back(node.is_edge ? edge : core);
  for_matching_routers(network, settings, "cache.node_policies", settings.node_policies,
                       [&](std::size_t i, const std::string& name) { stores[i].policy = &policies.find(name); });
  for_matching_routers(network, settings, "cache.node_sizes", settings.node_sizes,
                       [&](std::size_t i, const std::string& size) { stores[i].capacity = std::stoull(size); });

  bool needs_centrality = false;
  for (std::size_t i = 0; i < stores.size(); ++i) {
    Store& store = stores[i];
    if (store.policy->capacity == PolicyInfo::Capacity::unlimited) store.capacity = SIZE_MAX;
    if (store.policy->capacity == PolicyInfo::Capacity::none || network.nodes[i].role != Role::router)
      store.capacity = 0;
    needs_centrality = needs_centrality || store.policy->needs_centrality;
  }
  centrality = needs_centrality ? betweenness(network) : std::vector<float>(stores.size());
}

// A rough flow model, which only balances the work and estimates memory.
void Plan::estimate_load() {
  constexpr double passed_on = 0.6;  // Of a router's Interests.
  constexpr double data_cost = 2.5;  // Against an Interest's.
  std::vector<std::uint32_t> order(network.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](std::uint32_t i) { return network.nodes[i].level; });
  interests_.resize(order.size());
  load.work.resize(order.size());
  for (const std::uint32_t i : order) {
    const Network::Node& node = network.nodes[i];
    const double sent = node.role == Role::client ? 1 : passed_on * interests_[i];
    load.work[i] = 1e-3 + interests_[i] + (node.role == Role::source ? 0 : data_cost * sent);
    for (const Network::Face& hop : node.next_hops()) {
      const double traffic = sent / static_cast<double>(node.next_hops().size());
      interests_[index(hop.neighbour)] += traffic;
      load.edges.push_back(
          {i, static_cast<std::uint32_t>(hop.neighbour), traffic, least_latency(network.links[hop.link])});
    }
  }
}

double Plan::packets_held(std::size_t node) const {
  if (network.nodes[node].role == Role::client) return 400;
  // Clients that ask for the same packets share them, and few ask for every representation.
  const auto catalogue = static_cast<double>(demand.catalogue().total_packets());
  const double passing =
      catalogue * (1 - portable_exp(-0.7 * interests_[node] * demand.packets_per_client() / catalogue));
  return std::min(passing, static_cast<double>(stores[node].capacity));
}

double Plan::device_memory(bool with_rows) const {
  double packets = 40'000;  // Those that wait for a flush.
  for (std::size_t node = 0; node < network.nodes.size(); ++node) packets += packets_held(node);
  return packets * ((settings.payload ? static_cast<double>(kernels::padded(settings.packet_size)) : 0) +
                    (with_rows ? 1.2 * static_cast<double>(kernels::padded(largest_generation())) : 0));
}

double Plan::memory(std::size_t node) const {
  const Network::Node& place = network.nodes[node];
  const auto k = static_cast<double>(largest_generation());
  const auto row = static_cast<double>(kernels::padded(largest_generation()));
  const double payload = settings.payload ? static_cast<double>(kernels::padded(settings.packet_size)) : 0;
  const auto faces = static_cast<double>(place.faces.size());
  const double fixed = 4000 + 1000 * faces;
  if (place.role == Role::client)
    return fixed + 3 * k * row + packets_held(node) * payload + 40 * demand.catalogue().largest_object() / k;

  const double packets = packets_held(node);
  const double rows = k > 1 || settings.payload ? 1.15 * row * (1 + 2 / k) : 0;
  return fixed + (place.role == Role::router ? 30'000 * faces : 0) + packets * (rows + payload + (120 + 2 * faces) / k);
}

double Plan::base_memory() const {
  const double trailing_payload =
      settings.payload ? 40'000.0 * static_cast<double>(kernels::padded(settings.packet_size)) : 0;
  return 20e6 + 400.0 * static_cast<double>(network.nodes.size()) + std::min(trailing_payload, 200e6);
}

}  // namespace popnetcod::simulation
