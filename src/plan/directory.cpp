#include "plan/directory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/disjoint_sets.hpp"
#include "scenario/routing.hpp"
#include "strategy/builtin.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {
namespace {

using net::DestinationId;
using scenario::Network;
using scenario::Role;

/// Contents with the same sources share their routes.
class Destinations {
 public:
  explicit Destinations(const Network& network) : nodes_(network.nodes.size()) {}

  DestinationId add(const std::vector<NodeId>& targets, std::span<const NodeId> origins) {
    const auto [known, is_new] = ids_.try_emplace(targets, id_at<DestinationId>(all_.size()));
    if (is_new) all_.push_back({targets, {}});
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
  std::map<std::vector<NodeId>, DestinationId> ids_;
};

/// The routers that lie between all these clients and the content; of them, those with a store, if any has one.
std::vector<NodeId> homes_of(const Content& content, std::span<const NodeId> clients, const Network& network,
                             std::span<const Store> stores) {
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
std::vector<std::uint32_t> usable_homes(const content::Prefix& prefix, const std::set<NodeId>& clients,
                                        const Network& network, const net::Routes::Epoch& epoch) {
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> scores;
  for (const content::Prefix::Home& home : prefix.homes) {
    const net::RouteTable& table = *epoch.tables[index(home.destination)];
    const auto leads_on = [&](DestinationId source) { return !epoch.tables[index(source)]->of(home.router).empty(); };
    const auto reaches = [&](NodeId client) {
      return std::ranges::any_of(table.of(client), [&](net::Hop hop) {
        const NodeId next = network.nodes[index(client)].faces[index(hop.face)].neighbour;
        return next == home.router || !table.of(next).empty();
      });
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

void require_routes(const ClientClass& group, const Content& content, const content::Prefix& prefix,
                    const Network& network, const scenario::Settings& settings) {
  for (std::size_t i = 0; i < prefix.sources.size() && prefix.homes.empty(); ++i) {
    for (const NodeId client : group.clients) {
      if (!network.routes.at_start(prefix.sources[i]).of(client).empty()) continue;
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

}  // namespace

content::Directory make_directory(Network& network, const scenario::Settings& settings, const Contents& contents,
                                  const Demand& demand, std::span<const Store> stores) {
  content::Directory directory{{}, &network.routes, &settings.policy_parameters};
  Destinations destinations(network);
  std::vector<std::set<NodeId>> askers_of(contents.all().size());
  for (const ClientClass& group : demand.classes())
    askers_of[group.content].insert(group.clients.begin(), group.clients.end());
  for (const Content& content : contents.all()) {
    const std::set<NodeId>& askers = askers_of[directory.prefixes.size()];
    content::Prefix& prefix = directory.prefixes.emplace_back(
        content::Prefix{&content.catalogue, content.strategy, content.values.freshness});
    if (askers.empty()) continue;
    std::vector<NodeId> origins(askers.begin(), askers.end());
    if (content.strategy->goes_by_home) {
      std::vector<NodeId> homes = homes_of(content, origins, network, stores);
      if (homes.empty())
        settings.fail(content.values.strategy ? "content." + content.name + ".strategy" : "forwarding.strategy",
                      "hash-routing needs a router that all the content's clients reach, and that reaches its sources");
      for (const NodeId home : homes) prefix.homes.push_back({home, destinations.add({home}, origins)});
      origins = std::move(homes);
    }
    if (!content.values.spread) prefix.sources.push_back(destinations.add(content.sources, origins));
    for (std::size_t i = 0; content.values.spread && i < content.sources.size(); ++i)
      prefix.sources.push_back(destinations.add({content.sources[i]}, origins));
    prefix.spread_key = Random(settings.seed, Purpose::spread, text::hash(content.name)).word();
  }
  add_routes(network, settings, destinations.all());
  for (std::size_t i = 0; content::Prefix & prefix : directory.prefixes) {
    const std::set<NodeId>& askers = askers_of[i++];
    if (prefix.homes.empty()) continue;
    for (const net::Routes::Epoch& epoch : std::span(network.routes.epochs).subspan(1))
      prefix.usable_homes[epoch.from] = usable_homes(prefix, askers, network, epoch);
  }
  for (const ClientClass& group : demand.classes())
    require_routes(group, contents.all()[group.content], directory.prefixes[group.content], network, settings);
  return directory;
}

std::vector<const ndn::StrategyInfo*> own_strategies(const Network& network, const scenario::Settings& settings) {
  std::vector<const ndn::StrategyInfo*> strategies(network.nodes.size());
  for (const auto& [node, name] :
       network.assign(settings, "forwarding.node_strategies", {Role::router, Role::client})) {
    strategies[index(node)] = &strategy::find(name);
    if (strategies[index(node)]->goes_by_home)
      settings.fail("forwarding.node_strategies",
                    name + " needs all nodes to agree; set it for a content, or as forwarding.strategy");
  }
  return strategies;
}

}  // namespace popnetcod::plan
