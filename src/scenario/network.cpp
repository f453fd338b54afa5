#include "scenario/network.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/roles.hpp"
#include "scenario/routing.hpp"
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
                              link.loss.value_or(Loss{settings.link_loss})},
                             link.metric});
    without_rate += given ? 0 : 1;
    without_delay += link.delay ? 0 : 1;
    without_queue += link.queue ? 0 : 1;
  }

  const auto note = [&](std::size_t links, std::string_view what, const std::string& value, bool was_set) {
    if (links > 0 && from_file)
      network.notes.push_back(fmt::format("{} without a {} got {}; --set link.{}=VALUE changes this",
                                          text::counted(links, "link"), what, value, what));
    if (links == 0 && was_set)
      network.notes.push_back(fmt::format("link.{} has no effect: every link has its own", what));
  };
  note(without_rate, "rate", text::format_rate(rate), settings.link_rate.has_value());
  note(without_delay, "delay", text::format_duration(delay), settings.link_delay.has_value());
  note(without_queue, "queue", text::counted(queue, "packet"), settings.link_queue.has_value());
}

}  // namespace

std::size_t Network::count(Role role) const {
  return static_cast<std::size_t>(std::ranges::count(nodes, role, &Node::role));
}

std::size_t Network::levels() const { return std::ranges::max_element(nodes, {}, &Node::level)->level + 1; }

Network make_network(Topology topology, const Settings& settings) {
  const std::string place =
      settings.topology_file.empty() ? settings.place("topology.generator") : text::printable(settings.topology_file);
  if (topology.links.empty())
    throw InputError(fmt::format("{}: the file has {} but no links, so there is no network to simulate", place,
                                 text::counted(topology.nodes.size(), "node")));
  assign_roles(topology, settings);
  Network network{.notes = std::move(topology.notes), .warnings = std::move(topology.warnings)};
  for (Topology::Node& node : topology.nodes)
    network.nodes.push_back({std::move(node.name), node.role.value_or(Role::router), node.position});
  fill_links(topology, settings, network);
  text::at(place,
           [&] { add_routes(network, settings.routing == "shortest" ? Routing::shortest : Routing::multipath); });
  return network;
}

}  // namespace popnetcod::scenario
