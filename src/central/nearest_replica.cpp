// Ideal nearest-replica routing, as in Icarus: a request knows what every store has, and goes to the copy whose best
// route has the least delay. Of several that are equally near, the source included, it takes one at random.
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
    const Place* chosen = nullptr;
    std::size_t ties = 0;
    for (const Place& place : own->second) {
      if (chosen != nullptr && place.delay > chosen->delay) break;
      const bool has_it =
          place.is_source ? prefix_.sources.size() == 1 || place.destination == origin : has_copy(place.node);
      if (has_it && random_.below(++ties) == 0) chosen = &place;
    }
    return chosen == nullptr ? std::nullopt : std::optional(chosen->destination);
  }

 private:
  struct Place : content::Prefix::Waypoint {
    bool is_source;
    Duration delay;
  };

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
  Random random_{prefix_.spread_key, Purpose::forwarding};
  boost::unordered_flat_map<NodeId, std::vector<Place>> by_delay_;  ///< By client.
};

}  // namespace

StrategyInfo nearest_replica() {
  static constexpr PartTraits traits{.waypoints = stores_within_reach, .guide = plan::make_guide<Nearest>};
  return on_best_routes("nearest-replica", "to the copy whose best route has the least delay (request engine)", traits);
}

}  // namespace popnetcod::central
