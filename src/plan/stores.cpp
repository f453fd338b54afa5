#include "plan/stores.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "scenario/limits.hpp"
#include "scenario/paths.hpp"

namespace popnetcod::plan {
namespace {

using scenario::Network;
using scenario::Role;
using scenario::StoreSize;

/// In proportion to the weights, and by the largest remainder, so that the shares add up to the total.
std::vector<std::uint64_t> apportion(std::uint64_t total, std::span<const std::uint64_t> weights) {
  const __uint128_t whole = std::accumulate(weights.begin(), weights.end(), __uint128_t{0});
  std::vector<std::uint64_t> shares(weights.size());
  if (whole == 0) return shares;
  std::vector<std::pair<__uint128_t, std::size_t>> shortfalls;
  std::uint64_t left = total;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    left -= shares[i] = static_cast<std::uint64_t>(__uint128_t{total} * weights[i] / whole);
    shortfalls.emplace_back(whole - __uint128_t{total} * weights[i] % whole, i);
  }
  std::ranges::sort(shortfalls);
  for (const auto& [shortfall, i] : std::span(shortfalls).first(left)) ++shares[i];
  return shares;
}

void share_budget(const Store& budget, const Network& network, const scenario::Settings& settings,
                  std::span<Store> stores) {
  for (const char* key : {"cache.edge_size", "cache.core_size", "cache.node_sizes"}) {
    if (settings.get(key) != settings.setting(key).default_value)
      settings.fail(key, "cache.budget sizes the stores; give one or the other");
  }
  const scenario::Neighbours neighbours = neighbours_of(network);
  const std::vector<float> centrality =
      settings.budget_sharing == "betweenness" ? betweenness(network) : std::vector<float>{};
  std::vector<std::uint64_t> weights(stores.size());
  bool has_takers = false;
  for (const NodeId router : network.select(Role::router)) {
    const std::size_t i = index(router);
    if (stores[i].policy->capacity != PolicyInfo::Capacity::from_scenario) continue;
    has_takers = true;
    weights[i] = settings.budget_sharing == "edge" && !network.nodes[i].is_edge ? 0 : 1;
    if (settings.budget_sharing == "degree") weights[i] = neighbours[i].size();
    if (!centrality.empty()) weights[i] = static_cast<std::uint64_t>(std::llround(1024 * centrality[i]));
  }
  if (has_takers && std::ranges::max(weights) == 0)
    settings.fail("cache.placement", "it gives a share to no router that has a store");
  for (std::size_t i = 0; const std::uint64_t capacity : apportion(budget.capacity, weights)) {
    stores[i].capacity = capacity;
    stores[i++].is_in_bytes = budget.is_in_bytes;
  }
}

}  // namespace

std::vector<Store> choose_stores(const Network& network, const scenario::Settings& settings,
                                 std::uint64_t content_packets, std::vector<std::string>& notes) {
  const auto sized = [&](const PolicyInfo* policy, const StoreSize& size) -> Store {
    if (settings.serves_requests() && size.unit == StoreSize::Unit::bytes)
      return {policy, static_cast<std::size_t>(size.amount), true};
    const std::uint64_t count = size.packets(settings.packet_size, content_packets);
    const std::string note = fmt::format("a store of {} holds no whole packet", size.spelling());
    if (count == 0 && size.amount > 0 && std::ranges::count(notes, note) == 0) notes.push_back(note);
    return {policy, count};
  };
  const PolicyRegistry& policies = settings.parts().policies;
  const Store edge = sized(&policies.find(settings.edge_policy.value_or(settings.policy)),
                           settings.edge_size.value_or(settings.cache_size));
  const Store core = sized(&policies.find(settings.core_policy.value_or(settings.policy)),
                           settings.core_size.value_or(settings.cache_size));
  std::vector<Store> stores;
  for (const Network::Node& node : network.nodes) stores.push_back(node.is_edge ? edge : core);
  for (const auto& [router, name] : network.assign(settings, "cache.node_policies", {Role::router}))
    stores[index(router)].policy = &policies.find(name);
  for (const auto& [router, size] : network.assign(settings, "cache.node_sizes", {Role::router}))
    stores[index(router)] =
        sized(stores[index(router)].policy, StoreSize::parse(size, scenario::limits::store_packets));
  if (settings.budget) share_budget(sized(nullptr, *settings.budget), network, settings, stores);

  bool needs_centrality = false;
  for (std::size_t i = 0; i < stores.size(); ++i) {
    Store& store = stores[i];
    if (store.policy->capacity == PolicyInfo::Capacity::unlimited) store.capacity = SIZE_MAX;
    if (store.policy->capacity == PolicyInfo::Capacity::none || network.nodes[i].role != Role::router)
      store.capacity = 0;
    needs_centrality = needs_centrality || store.policy->needs_centrality;
  }
  if (!needs_centrality) return stores;
  for (std::size_t i = 0; const float centrality : betweenness(network)) stores[i++].centrality = centrality;
  return stores;
}

}  // namespace popnetcod::plan
