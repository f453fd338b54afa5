#include "scenario/network.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/link_tables.hpp"
#include "scenario/paths.hpp"
#include "scenario/roles.hpp"
#include "scenario/several_roles.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

void fill_links(const Topology& topology, const Settings& settings, Network& network) {
  const bool from_file = !settings.topology_file.empty();
  const BitRate rate = settings.link_rate.value_or(BitRate{from_file ? 100'000'000U : 20'000'000U});
  const Duration delay = settings.link_delay.value_or(topology.has_ndnsim_defaults ? Duration::zero() : default_delay);
  const auto queue =
      static_cast<std::uint32_t>(settings.link_queue.value_or(topology.has_ndnsim_defaults ? 100 : default_queue));
  std::size_t without_rate = 0;
  std::size_t without_delay = 0;
  std::size_t without_queue = 0;
  for (const Topology::Link& link : topology.links) {
    const bool in_core =
        network.nodes[index(link.a)].role != Role::client && network.nodes[index(link.b)].role != Role::client;
    const std::optional<BitRate> given = in_core && settings.core_rate ? settings.core_rate : link.rate;
    network.links.push_back({link.a,
                             link.b,
                             {given.value_or(rate), link.delay.value_or(delay), link.queue.value_or(queue),
                              link.loss.value_or(net::Loss{settings.link_loss})},
                             link.metric,
                             link.discipline});
    without_rate += given ? 0 : 1;
    without_delay += link.delay ? 0 : 1;
    without_queue += link.queue ? 0 : 1;
  }

  const auto note = [&](std::size_t links, std::string_view what, const std::string& value, bool was_set) {
    if (links > 0 && from_file && !was_set)
      network.notes.push_back(fmt::format("{} without a {} got {}; --set link.{}=VALUE changes this",
                                          text::counted(links, "link"), what, value, what));
    if (links == 0 && was_set)
      network.notes.push_back(fmt::format("link.{} has no effect: every link has its own", what));
  };
  note(without_rate, "rate", text::format_rate(rate), settings.link_rate.has_value());
  note(without_delay, "delay", text::format_duration(delay), settings.link_delay.has_value());
  note(without_queue, "queue", text::counted(queue, "packet"), settings.link_queue.has_value());
  if (std::ranges::all_of(topology.links, [](const Topology::Link& link) { return link.loss.has_value(); }))
    note(0, "loss", "", settings.link_loss > 0);
}

void deal_rate_traces(const RateTraces& traces, Network& network) {
  network.notes.insert(network.notes.end(), traces.notes.begin(), traces.notes.end());
  std::size_t dealt = 0;
  for (Network::Link& link : network.links) {
    if (traces.profiles.empty() ||
        (network.nodes[index(link.a)].role != Role::client && network.nodes[index(link.b)].role != Role::client))
      continue;
    const auto& profile = traces.profiles[dealt++ % traces.profiles.size()];
    link.model.rate = {static_cast<std::uint64_t>(std::max(1.0, std::round(profile->mean())))};
    link.model.schedule = std::make_shared<const net::LinkSchedule>(net::LinkSchedule{{}, profile});
  }
  if (dealt < traces.profiles.size())
    network.notes.push_back(fmt::format("only the first {} of the {} bandwidth traces found a client's link", dealt,
                                        traces.profiles.size()));
}

/// With one content and shortest routes, a client's other links are never used, and make no router an edge router.
void mark_edge_routers(Network& network, const Settings& settings, std::span<const Distance> distances) {
  const bool uses_all = settings.routing != "shortest" || !settings.contents.empty();
  for (const Network::Link& link : network.links) {
    for (const auto& [client, router] :
         {std::pair{index(link.a), index(link.b)}, std::pair{index(link.b), index(link.a)}}) {
      if (network.nodes[client].role == Role::client && network.nodes[router].role == Role::router &&
          (uses_all || distances[router].first + cost_of(link) == distances[client].first))
        network.nodes[router].is_edge = true;
    }
  }
}

void drop_unreachable(Network& network, std::vector<Distance> distances) {
  std::vector<std::optional<NodeId>> new_ids(distances.size());
  std::vector<Network::Node> kept;
  for (std::size_t i = 0; i < distances.size(); ++i) {
    Network::Node& node = network.nodes[i];
    if (distances[i] != unreachable) {
      new_ids[i] = id_at<NodeId>(kept.size());
      kept.push_back(std::move(node));
    } else if (node.role == Role::client) {
      throw InputError(
          fmt::format("client {} has no route to a source; check its links, or choose others with --sources and "
                      "--clients; sources and clients forward only if topology.routers names them",
                      text::quote(node.name)));
    }
  }
  if (const std::size_t dropped = std::erase(distances, unreachable); dropped > 0) {
    network.notes.push_back(fmt::format("dropped {} with no route to a source; --sources can add a source to each part",
                                        text::counted(dropped, "router")));
  }
  network.nodes = std::move(kept);
  std::erase_if(network.links,
                [&](const Network::Link& link) { return !new_ids[index(link.a)] || !new_ids[index(link.b)]; });
  for (Network::Link& link : network.links) {
    link.a = new_ids[index(link.a)].value_or(NodeId{});
    link.b = new_ids[index(link.b)].value_or(NodeId{});
  }
}

}  // namespace

std::size_t Network::count(Role role) const {
  return static_cast<std::size_t>(std::ranges::count(nodes, role, &Node::role));
}

std::vector<NodeId> Network::select(Role role, const std::string& patterns) const {
  const text::Globs globs(patterns);
  std::vector<NodeId> chosen;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const std::string& name = nodes[i].name;
    if (nodes[i].role == role &&
        (patterns.empty() || globs.match(nodes[i].is_hidden ? name.substr(0, name.rfind(':')) : name)))
      chosen.push_back(id_at<NodeId>(i));
  }
  return chosen;
}

std::vector<std::pair<NodeId, std::string>> Network::assign(const Settings& settings, std::string_view key,
                                                            std::initializer_list<Role> roles) const {
  std::vector<std::pair<NodeId, std::string>> assigned;
  for (const std::string& item : text::split(settings.get(key), ';')) {
    if (item.empty()) continue;
    const auto [patterns, value] = split_assignment(item);
    const std::size_t before = assigned.size();
    for (const Role role : roles) {
      for (const NodeId node : select(role, patterns)) assigned.emplace_back(node, value);
    }
    if (assigned.size() == before)
      settings.fail(key, fmt::format("no {}'s name matches {}; topology.routers makes routers of sources and clients",
                                     roles.size() == 1 ? "router" : "router's or client", text::quote(patterns)));
  }
  return assigned;
}

NodeNames::NodeNames(const Network& network) {
  for (std::size_t i = 0; i < network.nodes.size(); ++i) ids_.emplace(network.nodes[i].name, id_at<NodeId>(i));
}

NodeId NodeNames::find(const std::string& name) const {
  if (const auto found = ids_.find(name); found != ids_.end()) return found->second;
  std::vector<std::string> names;
  for (const auto& [known, id] : ids_) names.emplace_back(known);
  throw InputError(text::unknown("node", name, names));
}

Neighbours neighbours_of(const Network& network) {
  Neighbours neighbours(network.nodes.size());
  for (std::uint32_t i = 0; i < network.links.size(); ++i) {
    const auto a = static_cast<std::uint32_t>(network.links[i].a);
    const auto b = static_cast<std::uint32_t>(network.links[i].b);
    neighbours[a].push_back({b, i});
    neighbours[b].push_back({a, i});
  }
  return neighbours;
}

std::size_t Network::levels() const { return std::ranges::max_element(nodes, {}, &Node::level)->level + 1; }

std::size_t Network::data_links_until(Instant end) const {
  std::vector<bool> is_used(2 * links.size());
  for (const net::Routes::Epoch& epoch : routes.epochs) {
    if (epoch.from > end) break;
    for (const auto& table : epoch.tables) {
      for (const NodeId node : table->order) {
        for (const net::Hop hop : table->of(node)) {
          const std::size_t link = nodes[index(node)].faces[index(hop.face)].link;
          is_used[2 * link + (links[link].a == node ? 0 : 1)] = !links[link].model.is_inner;
        }
      }
    }
  }
  return static_cast<std::size_t>(std::ranges::count(is_used, true));
}

Network make_network(Topology topology, const Settings& settings, const RateTraces& client_rates) {
  const std::string place =
      settings.topology_file.empty() ? settings.place("topology.generator") : text::printable(settings.topology_file);
  if (topology.links.empty() && topology.hosts.empty())
    throw InputError(fmt::format("{}: the file has {} but no links, so there is no network to simulate", place,
                                 text::counted(topology.nodes.size(), "node")));
  assign_roles(topology, settings);
  Network network{.notes = std::move(topology.notes),
                  .warnings = std::move(topology.warnings),
                  .has_drawn_rates = topology.has_drawn_rates,
                  .has_attached_clients = topology.has_attached_clients};
  for (Topology::Node& node : topology.nodes)
    network.nodes.push_back({std::move(node.name), node.role.value_or(Role::router), node.position});
  fill_links(topology, settings, network);
  deal_rate_traces(client_rates, network);
  apply_link_tables(network, settings);
  schedule_events(network, settings);
  apply_loss_bursts(network, settings);
  split_nodes(network, topology.both_roles, settings);
  std::vector<Distance> distances = distances_to(network.select(Role::source), network, neighbours_of(network));
  mark_edge_routers(network, settings, distances);
  text::at(place, [&] { drop_unreachable(network, std::move(distances)); });
  return network;
}

}  // namespace popnetcod::scenario
