#include "scenario/routing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "popnetcod/error.hpp"
#include "scenario/lanes.hpp"
#include "scenario/limits.hpp"
#include "scenario/next_hops.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

using net::RouteTable;
using LinkSet = std::vector<bool>;

std::vector<NodeId> nodes_among(const std::vector<bool>& is_chosen) {
  std::vector<NodeId> nodes;
  for (std::size_t node = 0; node < is_chosen.size(); ++node) {
    if (is_chosen[node]) nodes.push_back(id_at<NodeId>(node));
  }
  return nodes;
}

class RoutePlanner {
 public:
  RoutePlanner(Network& network, const Settings& settings)
      : network_(network), settings_(settings), neighbours_(neighbours_of(network)), sends_(2 * network.links.size()) {}

  void plan(std::span<const Destination> destinations) {
    const std::map<Instant, LinkSet> epochs = links_known_down();
    std::vector<LinkSet> states;
    for (const auto& [from, is_down] : epochs) {
      network_.routes.epochs.push_back({from, {}});
      if (std::ranges::count(states, is_down) == 0) states.push_back(is_down);
      require_room_for_routes(states.size() * destinations.size(), network_.nodes.size());
    }
    for (const Destination& destination : destinations) route(destination, epochs);
    number_faces();
    for (const Draft& draft : drafts_) {
      for (const NodeId node : draft.table->order) {
        for (std::size_t hop = draft.table->starts[index(node)]; hop < draft.table->starts[index(node) + 1]; ++hop)
          draft.table->hops[hop].face = faces_[end_of(draft.links[hop], index(node))];
      }
      if (settings_.coding == Coding::lanes) add_lanes(*draft.table, network_);
    }
    for (std::size_t i = 0; i < destinations.size(); ++i) {
      if (network_.nodes[index(destinations[i].targets[0])].role == Role::source)
        set_levels(network_.routes.at_start(id_at<net::DestinationId>(i)));
    }
  }

 private:
  /// A table whose hops have their links, but no faces yet.
  struct Draft {
    std::shared_ptr<RouteTable> table = std::make_shared<RouteTable>();
    std::vector<std::uint32_t> links;

    [[nodiscard]] bool has_link(std::size_t node, std::uint32_t link) const {
      return std::binary_search(links.begin() + table->starts[node], links.begin() + table->starts[node + 1], link);
    }
  };

  [[nodiscard]] std::size_t end_of(std::uint32_t link, std::size_t node) const {
    return scenario::end_of(network_, link, node);
  }

  /// At the start all links count as up.
  [[nodiscard]] std::map<Instant, LinkSet> links_known_down() const {
    std::map<Instant, LinkSet> epochs{{Instant{}, LinkSet(network_.links.size())}};
    if (!settings_.reroute_after) return epochs;
    std::multimap<Instant, std::size_t> flips;
    for (std::size_t i = 0; i < network_.links.size(); ++i) {
      if (!network_.links[i].model.schedule) continue;
      for (const Instant flip : network_.links[i].model.schedule->flips)
        flips.emplace(std::max(flip + *settings_.reroute_after, Instant(Duration(1))), i);
    }
    if (settings_.time_limit) flips.erase(flips.lower_bound(Instant(*settings_.time_limit)), flips.end());
    for (const auto& [time, link] : flips) epochs.try_emplace(time, epochs.rbegin()->second).first->second[link].flip();
    return epochs;
  }

  /// A router that one epoch's routes reach can still get Interests in the next, so it has routes from then on.
  void route(const Destination& destination, const std::map<Instant, LinkSet>& epochs) {
    std::vector<bool> is_reached(network_.nodes.size());
    for (const NodeId origin : destination.origins) is_reached[index(origin)] = true;
    const std::size_t first = drafts_.size();
    std::map<LinkSet, std::shared_ptr<RouteTable>> known;
    for (auto epoch = network_.routes.epochs.begin(); const auto& [from, is_down] : epochs) {
      std::shared_ptr<RouteTable>& table = known[is_down];
      if (!table || table->order.size() != static_cast<std::size_t>(std::ranges::count(is_reached, true))) {
        require_room_for_routes(drafts_.size() + 1, network_.nodes.size());
        drafts_.push_back(draft(destination, is_down, is_reached, drafts_.size() == first ? nullptr : &drafts_[first]));
        table = drafts_.back().table;
      }
      epoch++->tables.push_back(table);
    }
  }

  /// Clients come first, and then the others from the farthest.
  void sort_from_below(std::vector<NodeId>& nodes, std::span<const Distance> distances) const {
    std::ranges::stable_sort(nodes, std::greater<>(), [&](NodeId node) {
      const bool is_client = network_.nodes[index(node)].role == Role::client;
      return std::pair(is_client, is_client ? unreachable : distances[index(node)]);
    });
  }

  /// A client keeps the links that it has in `at_start`, but ranks them anew.
  Draft draft(const Destination& destination, const LinkSet& is_down, std::vector<bool>& is_reached,
              const Draft* at_start) {
    const NextHops hops(network_, neighbours_, settings_, destination, is_down);
    const std::vector<Distance>& distances = hops.distances();
    const auto next_hops = [&](std::size_t node, auto visit) {
      const bool keeps_links = at_start != nullptr && network_.nodes[node].role == Role::client &&
                               std::ranges::count(destination.own_hops, id_at<NodeId>(node), &OwnHop::node) == 0;
      for (const Neighbour& next : neighbours_[node]) {
        if (keeps_links ? at_start->has_link(node, next.link) : hops.cost(node, next) != unreachable)
          visit(next, keeps_links ? hops.through(next) : hops.cost(node, next));
      }
    };

    Draft draft;
    RouteTable& table = *draft.table;
    table.order = nodes_among(is_reached);
    for (std::size_t done = 0; done < table.order.size(); ++done) {
      next_hops(index(table.order[done]), [&](const Neighbour& next, Distance) {
        if (!is_reached[next.node]) table.order.push_back(id_at<NodeId>(next.node));
        is_reached[next.node] = true;
      });
    }
    sort_from_below(table.order, distances);

    std::vector<std::pair<Distance, std::size_t>> costs;
    for (std::size_t node = 0; node < is_reached.size(); ++node) {
      table.starts.push_back(static_cast<std::uint32_t>(table.hops.size()));
      if (!is_reached[node]) continue;
      costs.clear();
      next_hops(node, [&](const Neighbour& next, Distance through) {
        costs.emplace_back(through, table.hops.size());
        const bool is_client = network_.nodes[node].role == Role::client;
        table.hops.push_back({.is_onward = distances[next.node] < (is_client ? unreachable : distances[node])});
        draft.links.push_back(next.link);
        sends_[end_of(next.link, node)] = true;
      });
      std::ranges::sort(costs);
      for (std::uint16_t position = 0; const auto& [cost, hop] : costs) {
        table.hops[hop].by_cost = position++;
        table.hops[hop].cost = cost == unreachable ? HUGE_VALF : static_cast<float>(cost.first) / 1000;
      }
    }
    table.starts.push_back(static_cast<std::uint32_t>(table.hops.size()));
    return draft;
  }

  /// A node's faces are those on which Interests only arrive, then those for both ways, then those on which they only
  /// leave.
  void number_faces() {
    std::vector<NodeId> order(network_.nodes.size());
    for (std::size_t i = 0; i < order.size(); ++i) order[i] = id_at<NodeId>(i);
    sort_from_below(order, distances_to(network_.select(Role::source), network_, neighbours_));
    faces_.resize(sends_.size());
    for (const bool is_two_way : {false, true}) {
      for (Network::Node& node : network_.nodes) node.first_upstream = static_cast<std::uint32_t>(node.faces.size());
      for (const NodeId lower : order) {
        for (const Neighbour& upper : neighbours_[index(lower)]) {
          if (sends_[end_of(upper.link, index(lower))] && sends_[end_of(upper.link, upper.node)] == is_two_way)
            add_face(upper.node, {static_cast<std::uint32_t>(lower), upper.link});
        }
      }
    }
    for (std::size_t i = 0; i < order.size(); ++i) {
      network_.nodes[i].downstream_faces = static_cast<std::uint32_t>(network_.nodes[i].faces.size());
      for (const Neighbour& upper : neighbours_[i]) {
        if (sends_[end_of(upper.link, i)] && !sends_[end_of(upper.link, upper.node)]) add_face(i, upper);
      }
    }
    for (Network::Node& node : network_.nodes) {
      for (Network::Port& face : node.faces) face.far_face = faces_[end_of(face.link, index(face.neighbour))];
    }
  }

  void add_face(std::size_t i, const Neighbour& neighbour) {
    Network::Node& node = network_.nodes[i];
    if (node.faces.size() == limits::faces)
      throw InputError(
          fmt::format("node {} has more than the limit of {} links", text::quote(node.name), limits::faces));
    faces_[end_of(neighbour.link, i)] = id_at<Face>(node.faces.size());
    node.faces.push_back({id_at<NodeId>(neighbour.node), neighbour.link, {}});
  }

  void set_levels(const RouteTable& table) {
    std::vector<std::uint32_t> hops(network_.nodes.size());
    std::for_each(table.order.rbegin(), table.order.rend(), [&](NodeId id) {
      Network::Node& node = network_.nodes[index(id)];
      std::uint32_t& own = hops[index(id)];
      for (const net::Hop hop : table.onward_of(id)) {
        const Network::Port& face = node.faces[index(hop.face)];
        own = std::max(own, hops[index(face.neighbour)] + (network_.links[face.link].model.is_inner ? 0 : 1));
      }
      node.level = node.level == 0 ? own : std::min(node.level, own);
    });
  }

  Network& network_;
  const Settings& settings_;
  Neighbours neighbours_;
  std::vector<Draft> drafts_;
  // By end of link.
  std::vector<bool> sends_;  ///< Interests, in some table.
  std::vector<Face> faces_;
};

}  // namespace

void require_room_for_routes(std::size_t tables, std::size_t nodes) {
  if (tables * nodes > limits::route_entries)
    throw InputError(
        fmt::format("the routes need {} tables or more of {} nodes each, past the limit of {} entries; use fewer "
                    "separate sources, home routers or events with forwarding.reroute_after",
                    tables, nodes, limits::route_entries));
}

void add_routes(Network& network, const Settings& settings, std::span<const Destination> destinations) {
  RoutePlanner(network, settings).plan(destinations);
}

void add_routes(Network& network, const Settings& settings) {
  add_routes(network, settings, std::array{Destination{network.select(Role::source), network.select(Role::client)}});
}

}  // namespace popnetcod::scenario
