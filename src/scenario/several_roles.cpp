#include "scenario/several_roles.hpp"

#include <fmt/format.h>

#include "scenario/limits.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

void add_hidden(Network& network, std::size_t router, Role role) {
  const Network::Node& outer = network.nodes[router];
  const net::LinkModel model{
      BitRate{100'000'000'000}, std::chrono::microseconds(1), limits::link_queue, {}, nullptr, true};
  network.links.push_back({id_at<NodeId>(network.nodes.size()), id_at<NodeId>(router), model, 0});
  network.nodes.push_back({.name = fmt::format("{}:{}", outer.name, name_of(role)),
                           .role = role,
                           .position = outer.position,
                           .is_hidden = true});
}

}  // namespace

void split_nodes(Network& network, std::span<const NodeId> both_roles, const Settings& settings) {
  const bool goes_by_links = !settings.routers && settings.routes_to_each_source();
  const text::Globs named(settings.routers.value_or(""));
  std::vector<std::uint32_t> links(network.nodes.size());
  for (const Network::Link& link : network.links) {
    ++links[index(link.a)];
    ++links[index(link.b)];
  }
  std::vector<bool> has_both(links.size());
  for (const NodeId node : both_roles) has_both[index(node)] = true;

  std::vector<std::string> unnamed;
  bool keeps_one_out = false;  // The key takes the place of the rule by links.
  for (std::size_t node = 0; node < links.size(); ++node) {
    const Role role = network.nodes[node].role;
    if (role == Role::router) continue;
    const bool is_named = settings.routers && named.match(network.nodes[node].name);
    keeps_one_out = keeps_one_out || (links[node] > 1 && settings.routes_to_each_source());
    if (!is_named && !has_both[node] && (!goes_by_links || links[node] < 2)) continue;
    if (!is_named) unnamed.push_back(network.nodes[node].name);
    network.nodes[node].role = Role::router;
    add_hidden(network, node, role);
    if (has_both[node]) add_hidden(network, node, Role::source);
  }
  if (!unnamed.empty())
    network.notes.push_back(fmt::format("made routers of {} with {}, such as {}: they also forward and store",
                                        text::counted(unnamed.size(), "node"),
                                        !goes_by_links       ? "both roles"
                                        : both_roles.empty() ? "several links"
                                                             : "both roles or several links",
                                        text::quote(unnamed[0])));
  else if (network.nodes.size() == links.size() && !settings.routers.value_or("").empty())
    network.notes.push_back(settings.place("topology.routers") +
                            (keeps_one_out ? " names no source or client, so none of them forwards or stores"
                                           : " has no effect: it names no source or client"));
}

}  // namespace popnetcod::scenario
