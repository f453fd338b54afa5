#include "scenario/own_hops.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "scenario/limits.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

void require_content(const Settings& settings, const std::string& content) {
  if (content == "*" || settings.contents.contains(content)) return;
  if (settings.contents.empty()) throw InputError("the scenario has no table of content, so the content must be *");
  std::vector<std::string> names;
  for (const auto& table : settings.contents) names.push_back(table.first);
  throw InputError(text::unknown("content", content, names));
}

}  // namespace

OwnRoute OwnRoute::parse(std::string_view text) {
  const std::vector<std::string_view> words = text::words(text);
  if (words.size() != 4) throw InputError(fmt::format("{} must have the form {}", text::quote(text), forms));
  return {std::string(words[0]), text::lower(words[1].substr(words[1].starts_with('/') ? 1 : 0)), std::string(words[2]),
          text::at(text::quote(text), [&] { return text::parse_number(words[3], 0, limits::link_metric); })};
}

std::string OwnRoute::spelling() const { return fmt::format("{} {} {} {}", node, content, neighbour, cost); }

std::vector<OwnHop> own_hops(const Network& network, const Settings& settings, const std::string& content,
                             std::span<const NodeId> sources) {
  if (settings.routes.empty()) return {};
  const NodeNames names(network);
  std::set<std::pair<NodeId, NodeId>> linked;
  for (const Network::Link& link : network.links) linked.insert(std::minmax(link.a, link.b));
  std::set<std::pair<NodeId, NodeId>> taken;
  std::vector<OwnHop> hops;
  for (const OwnRoute& route : settings.routes) {
    text::at(settings.place("topology.routes") + ": " + text::quote(route.spelling()), [&] {
      require_content(settings, route.content);
      if (route.content != "*" && route.content != content) return;
      const OwnHop hop{names.find(route.node), names.find(route.neighbour),
                       static_cast<std::uint64_t>(std::llround(route.cost * 1000))};
      const Role far_role = network.nodes[index(hop.neighbour)].role;
      const bool is_other_source = far_role == Role::source && std::ranges::count(sources, hop.neighbour) == 0;
      if (!linked.contains(std::minmax(hop.node, hop.neighbour))) throw InputError("no link joins the two");
      if (network.nodes[index(hop.node)].role == Role::source || far_role == Role::client)
        throw InputError("sources and clients forward nothing, unless topology.routers names them");
      if (is_other_source)
        throw InputError(fmt::format("{} is no source of [content.{}]", text::quote(route.neighbour), content));
      if (!taken.emplace(hop.node, hop.neighbour).second) throw InputError("an earlier item has this next hop");
      hops.push_back(hop);
    });
  }
  return hops;
}

}  // namespace popnetcod::scenario
