#include "plan/directory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "plan/traits.hpp"
#include "scenario/routing.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {
namespace {

using net::DestinationId;
using scenario::Network;
using scenario::OwnHop;
using scenario::Role;

/// Contents with the same sources, and the same routes set by hand, share their routes.
class Destinations {
 public:
  explicit Destinations(const Network& network) : nodes_(network.nodes.size()) {}

  DestinationId add(const std::vector<NodeId>& targets, std::span<const NodeId> origins,
                    const std::vector<OwnHop>& own_hops = {}) {
    const auto [known, is_new] = ids_.try_emplace({targets, own_hops}, id_at<DestinationId>(all_.size()));
    if (is_new) all_.push_back({targets, {}, own_hops});
    scenario::require_room_for_routes(all_.size(), nodes_);
    std::vector<NodeId>& own = all_[index(known->second)].origins;
    std::vector<NodeId> united;
    std::ranges::set_union(own, origins, std::back_inserter(united));
    own = std::move(united);
    return known->second;
  }
  [[nodiscard]] std::span<const scenario::Destination> all() const { return all_; }

 private:
  std::size_t nodes_;
  std::vector<scenario::Destination> all_;
  std::map<std::pair<std::vector<NodeId>, std::vector<OwnHop>>, DestinationId> ids_;
};

void require_routes(const ClientClass& group, const Content& content, const content::Prefix& prefix,
                    const Network& network, const scenario::Settings& settings) {
  for (std::size_t i = 0; i < prefix.sources.size() && prefix.waypoints.empty(); ++i) {
    for (const NodeId client : group.clients) {
      const net::RouteTable& table = network.routes.at_start(prefix.sources[i]);
      if (!table.onward_of(client).empty()) continue;
      if (!table.of(client).empty())
        settings.fail(
            "topology.routes",
            fmt::format("no way from client {} ends at a source of {}", text::quote(network.nodes[index(client)].name),
                        content.name.empty() ? "the content" : "[content." + content.name + "]"));
      settings.fail(
          group.key("clients"),
          fmt::format("client {} has no route to {} of [content.{}]; only routers forward",
                      text::quote(network.nodes[index(client)].name),
                      content.values.spread ? "the source " + text::quote(network.nodes[index(content.sources[i])].name)
                                            : "a source",
                      content.name));
    }
  }
}

void note_unequal_homes(std::span<const NodeId> homes, std::span<const Store> stores, Network& network) {
  const auto room = [&](NodeId home) {
    const Store& store = stores[index(home)];
    return store.policy->name.starts_with("edge-") && !network.nodes[index(home)].is_edge ? 0 : store.capacity;
  };
  const auto [smallest, largest] = std::ranges::minmax(homes, {}, room);
  const std::string note =
      "hash-routing makes every router with a store the home of as many names, though some can store far less than "
      "others; give a router no store to leave it out";
  if (room(smallest) < room(largest) / 2 && std::ranges::count(network.notes, note) == 0) network.notes.push_back(note);
}

}  // namespace

content::Directory make_directory(Network& network, const scenario::Settings& settings, const Contents& contents,
                                  const Demand& demand, std::span<const Store> stores) {
  content::Directory directory{
      {},
      &network.routes,
      &settings.parameters,
      [&network](NodeId node) -> std::string_view { return network.nodes[index(node)].name; },
      [&network](NodeId node, Face face) { return network.nodes[index(node)].faces[index(face)].neighbour; }};
  Destinations destinations(network);
  const auto askers_of = [&](std::size_t content) {
    std::set<NodeId> askers;
    for (const ClientClass* group : demand.classes_of(content))
      askers.insert(group->clients.begin(), group->clients.end());
    return std::vector(askers.begin(), askers.end());
  };
  for (const Content& content : contents.all()) {
    const auto number = static_cast<std::uint32_t>(directory.prefixes.size());
    content::Prefix& prefix = directory.prefixes.emplace_back(
        content::Prefix{number, &content.catalogue, content.strategy, content.values.freshness});
    std::vector<NodeId> origins = askers_of(number);
    const std::vector<OwnHop> own = own_hops(network, settings, content.name, content.sources);
    if (origins.empty()) continue;
    if (content.has_waypoints() && !own.empty())
      settings.fail("topology.routes", content.strategy->name + " has routes of its own");
    if (content.has_waypoints()) {
      std::vector<NodeId> routers = content.strategy->traits->waypoints(content, origins, network, stores);
      if (routers.empty())
        settings.fail(content.strategy_key(settings),
                      content.strategy->name +
                          " needs a router that all the content's clients reach, and that reaches its sources");
      if (content.strategy->traits->detour != nullptr) note_unequal_homes(routers, stores, network);
      for (const NodeId router : routers) prefix.waypoints.push_back({router, destinations.add({router}, origins)});
      for (std::size_t i = 0; content.strategy->traits->guide != nullptr && i < content.sources.size(); ++i)
        prefix.each_source.push_back({content.sources[i], destinations.add({content.sources[i]}, origins)});
      origins = std::move(routers);
    }
    if (!content.values.spread) prefix.sources.push_back(destinations.add(content.sources, origins, own));
    for (std::size_t i = 0; content.values.spread && i < content.sources.size(); ++i)
      prefix.sources.push_back(destinations.add({content.sources[i]}, origins, own));
    prefix.spread_key = Random(settings.seed, Purpose::spread, text::hash(content.name)).word();
  }
  add_routes(network, settings, destinations.all());
  for (content::Prefix& prefix : directory.prefixes) {
    if (!prefix.waypoints.empty() && prefix.strategy->traits->detour != nullptr)
      prefix.detour = prefix.strategy->traits->detour(prefix, askers_of(prefix.number), network);
  }
  for (const ClientClass& group : demand.classes())
    require_routes(group, contents.all()[group.content], directory.prefixes[group.content], network, settings);
  return directory;
}

std::vector<const StrategyInfo*> own_strategies(const Network& network, const scenario::Settings& settings) {
  std::vector<const StrategyInfo*> strategies(network.nodes.size());
  for (const auto& [node, name] :
       network.assign(settings, "forwarding.node_strategies", {Role::router, Role::client})) {
    strategies[index(node)] = &settings.parts().strategies.find(name);
    if (strategies[index(node)]->traits != nullptr)
      settings.fail("forwarding.node_strategies",
                    name + " needs all nodes to agree; set it for a content, or as forwarding.strategy");
  }
  return strategies;
}

}  // namespace popnetcod::plan
