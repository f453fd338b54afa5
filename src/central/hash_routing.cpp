// Symmetric hash-routing (Saino, Psaras, Pavlou; ICN 2013). Each name has a home, the only router that stores it. An
// Interest takes the best route to the home, and from there to a source.
#include <cmath>
#include <map>
#include <set>

#include "base/disjoint_sets.hpp"
#include "central/parts.hpp"
#include "plan/traits.hpp"
#include "strategy/shared.hpp"

namespace popnetcod::central {
namespace {

using content::NameId;
using scenario::Network;
using scenario::Role;

/// The routers that lie between all these clients and the content; of them, those with a store, if any has one.
std::vector<NodeId> homes_of(const plan::Content& content, std::span<const NodeId> clients, const Network& network,
                             std::span<const plan::Store> stores) {
  DisjointSets parts(network.nodes.size());
  for (const Network::Link& link : network.links) {
    if (network.nodes[index(link.a)].role == Role::router && network.nodes[index(link.b)].role == Role::router)
      parts.join(index(link.a), index(link.b));
  }
  const scenario::Neighbours neighbours = neighbours_of(network);
  const auto linked_to_each_part = [&](std::span<const NodeId> nodes) {
    std::vector<std::size_t> counts(network.nodes.size());
    for (const NodeId node : nodes) {
      std::set<std::uint32_t> touched;
      for (const scenario::Neighbour& next : neighbours[index(node)]) touched.insert(parts.find(next.node));
      for (const std::uint32_t part : touched) ++counts[part];
    }
    return counts;
  };
  const std::vector<std::size_t> askers = linked_to_each_part(clients);
  const std::vector<std::size_t> servers = linked_to_each_part(content.sources);
  std::vector<NodeId> homes = network.select(Role::router);
  std::erase_if(homes, [&](NodeId router) {
    const std::uint32_t part = parts.find(index(router));
    return askers[part] < clients.size() || servers[part] < (content.values.spread ? content.sources.size() : 1);
  });
  const auto has_no_store = [&](NodeId router) { return stores[index(router)].capacity == 0; };
  if (!std::ranges::all_of(homes, has_no_store)) std::erase_if(homes, has_no_store);
  return homes;
}

/// The homes that reach the content in this epoch and, of those, the ones that most clients reach.
std::vector<std::uint32_t> usable_homes(const content::Prefix& prefix, std::span<const NodeId> clients,
                                        const net::Routes::Epoch& epoch) {
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> scores;
  for (const content::Prefix::Waypoint& home : prefix.waypoints) {
    const net::RouteTable& table = *epoch.tables[index(home.destination)];
    const auto leads_on = [&](net::DestinationId source) {
      return !epoch.tables[index(source)]->of(home.router).empty();
    };
    const auto reaches = [&](NodeId client) {
      return std::ranges::any_of(table.of(client), [](net::Hop hop) { return std::isfinite(hop.cost); });
    };
    scores.emplace_back(std::ranges::count_if(prefix.sources, leads_on), std::ranges::count_if(clients, reaches));
  }
  const auto best = std::ranges::max(scores);
  std::vector<std::uint32_t> usable;
  for (std::uint32_t i = 0; i < scores.size(); ++i) {
    if (scores[i] == best) usable.push_back(i);
  }
  return usable;
}

class ByHome final : public content::Detour {
 public:
  ByHome(const content::Prefix& prefix, std::span<const NodeId> clients, const Network& network) : prefix_(prefix) {
    for (const net::Routes::Epoch& epoch : std::span(network.routes.epochs).subspan(1))
      usable_[epoch.from] = usable_homes(prefix, clients, epoch);
  }

  [[nodiscard]] content::Stop stop_at(NodeId router, NameId name, Instant now) const override {
    const NameId original = prefix_.original(name);
    if (home_of(original, now).router != router) return {name, name, false};
    return {original, id_at<NameId>(index(original) + prefix_.catalogue->names())};
  }

  [[nodiscard]] std::optional<net::DestinationId> waypoint_of(NameId name, Instant now) const override {
    return prefix_.original(name) == name ? std::optional(home_of(name, now).destination) : std::nullopt;
  }

 private:
  /// Only the names of a home that cannot be used move, and they are spread over the others.
  [[nodiscard]] const content::Prefix::Waypoint& home_of(NameId name, Instant now) const {
    const auto& homes = prefix_.waypoints;
    const std::size_t own = index(name) - prefix_.catalogue->shape().first_name;
    const auto later = usable_.upper_bound(now);
    if (later == usable_.begin()) return homes[own % homes.size()];
    const std::vector<std::uint32_t>& usable = std::prev(later)->second;
    return homes[std::ranges::binary_search(usable, own % homes.size()) ? own % homes.size()
                                                                        : usable[own / homes.size() % usable.size()]];
  }

  const content::Prefix& prefix_;
  std::map<Instant, std::vector<std::uint32_t>> usable_;  ///< From each change of routes on; ascending.
};

constexpr PartTraits by_home{.waypoints = homes_of,
                             .detour = [](const content::Prefix& prefix, std::span<const NodeId> clients,
                                          const Network& network) -> std::unique_ptr<content::Detour> {
                               return std::make_unique<ByHome>(prefix, clients, network);
                             }};

}  // namespace

StrategyInfo hash_routing() {
  return {.name = "hash-routing",
          .summary = "by way of the name's home router, the only one that stores it",
          .make = strategy::best_route().make,
          .only_chooses = true,
          .traits = &by_home};
}

}  // namespace popnetcod::central
