// Hash-routing (Saino, Psaras, Pavlou; ICN 2013). Each name has a home, the only router that stores it. An Interest
// takes the best route to the home, and from there to a source. The three kinds differ in the Data's way back.
#include <cmath>
#include <map>

#include "central/parts.hpp"
#include "central/waypoints.hpp"

namespace popnetcod::central {

using content::NameId;
using scenario::Network;

namespace {

/// The homes that reach the content in this epoch and, of those, the ones that most clients reach.
std::vector<std::uint32_t> usable_homes(const content::Prefix& prefix, std::span<const NodeId> clients,
                                        const net::Routes::Epoch& epoch) {
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> scores;
  for (const content::Prefix::Waypoint& home : prefix.waypoints) {
    const net::RouteTable& table = *epoch.tables[index(home.destination)];
    const auto leads_on = [&](net::DestinationId source) {
      return !epoch.tables[index(source)]->of(home.node).empty();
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
    if (home_of(original, now).node != router) return {name, name, false};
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

/// After a miss, Data goes from the source straight to the client.
template <bool sends_copies>
class Straight final : public plan::Guide {
 public:
  Straight(const content::Prefix& prefix, const Network& /*network*/) : prefix_(prefix) {}

  [[nodiscard]] std::optional<Shortcut> shortcut(NodeId source) const override {
    return Shortcut{
        std::ranges::lower_bound(prefix_.each_source, source, {}, &content::Prefix::Waypoint::node)->destination,
        sends_copies};
  }

 private:
  const content::Prefix& prefix_;
};

std::unique_ptr<content::Detour> by_home(const content::Prefix& prefix, std::span<const NodeId> clients,
                                         const Network& network) {
  return std::make_unique<ByHome>(prefix, clients, network);
}

}  // namespace

StrategyInfo hash_routing() {
  static constexpr PartTraits traits{.waypoints = stores_within_reach, .detour = by_home};
  return on_best_routes("hash-routing", "by way of the name's home router, the only one that stores it", traits);
}

StrategyInfo hash_routing_asymmetric() {
  static constexpr PartTraits traits{
      .waypoints = stores_within_reach, .detour = by_home, .guide = plan::make_guide<Straight<false>>};
  return on_best_routes("hash-routing-asymmetric",
                        "as hash-routing, but Data takes the shortest way, and may miss the home (request engine)",
                        traits);
}

StrategyInfo hash_routing_multicast() {
  static constexpr PartTraits traits{
      .waypoints = stores_within_reach, .detour = by_home, .guide = plan::make_guide<Straight<true>>};
  return on_best_routes("hash-routing-multicast",
                        "as hash-routing-asymmetric, but the home gets a copy (request engine)", traits);
}

}  // namespace popnetcod::central
