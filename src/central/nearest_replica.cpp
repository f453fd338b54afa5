// Ideal nearest-replica routing, as in Icarus: a request knows what every store has, and goes to the copy whose best
// route has the least delay. It is a bound on what any scheme for finding copies can gain.
#include <boost/unordered/unordered_flat_map.hpp>

#include "central/parts.hpp"
#include "central/waypoints.hpp"

namespace popnetcod::central {
namespace {

class Nearest final : public plan::Guide {
 public:
  Nearest(const content::Prefix& prefix, const scenario::Network& network) : prefix_(prefix), network_(network) {}

  std::optional<net::DestinationId> destination(NodeId client, content::NameId name, const HasCopy& has_copy) override {
    const auto [own, is_new] = by_delay_.try_emplace(client);
    if (is_new) own->second = rank_places(client);
    const net::DestinationId origin = prefix_.destination_of(name, {});
    for (const Place& place : own->second) {
      if (place.is_source ? prefix_.sources.size() == 1 || place.destination == origin : has_copy(place.node))
        return place.destination;
    }
    return std::nullopt;
  }

 private:
  struct Place : content::Prefix::Waypoint {
    bool is_source;
    Duration delay;
  };

  /// Ties go by the topology's order of nodes, as in Icarus.
  [[nodiscard]] std::vector<Place> rank_places(NodeId client) const {
    std::vector<Place> places;
    for (const auto* list : {&prefix_.waypoints, &prefix_.each_source}) {
      for (const content::Prefix::Waypoint& place : *list) {
        Duration delay{};
        const NodeId end = network_.follow_best_route(
            client, place.destination,
            [&](const scenario::Network::Port& port) { delay += network_.links[port.link].model.delay; });
        if (end == place.node) places.push_back({place, list == &prefix_.each_source, delay});
      }
    }
    std::ranges::sort(places, {}, [](const Place& place) { return std::pair(place.delay, place.node); });
    return places;
  }

  const content::Prefix& prefix_;
  const scenario::Network& network_;
  boost::unordered_flat_map<NodeId, std::vector<Place>> by_delay_;  ///< By client.
};

}  // namespace

StrategyInfo nearest_replica() {
  static constexpr PartTraits traits{.waypoints = stores_within_reach, .guide = plan::make_guide<Nearest>};
  return on_best_routes("nearest-replica", "to the copy with the least delay, wherever it is (request engine)", traits);
}

}  // namespace popnetcod::central
