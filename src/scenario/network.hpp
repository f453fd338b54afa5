#pragma once

#include <span>

#include "net/routes.hpp"
#include "scenario/settings.hpp"
#include "scenario/topology.hpp"

namespace popnetcod::scenario {

/// A topology made ready to simulate, with every value filled in. add_routes() gives it its faces and routes.
struct Network {
  struct Link {
    NodeId a;
    NodeId b;
    net::LinkModel model;
    double metric;
    std::shared_ptr<const OwnDiscipline> discipline{};  ///< Null leaves it to `link.queue_discipline`.
  };

  /// A node's end of a link that Interests can cross.
  struct Port {
    NodeId neighbour;
    std::uint32_t link;
    Face far_face;
  };

  struct Node {
    std::string name;
    Role role = Role::router;
    std::optional<Topology::Position> position{};
    std::vector<Port> faces{};           ///< None if no Interest can get here.
    std::uint32_t downstream_faces = 0;  ///< Interests arrive on the faces before this one,
    std::uint32_t first_upstream = 0;    ///< and leave on those from this one on.
    std::uint32_t level = 0;             ///< The longest way to the nearest content, in hops.
    bool is_hidden = false;  ///< A source or client within a router. Its name is the router's, a colon and its role.
    bool is_edge = false;    ///< A router with a client as a neighbour.

    [[nodiscard]] std::span<const Port> next_hops() const { return std::span(faces).subspan(first_upstream); }
  };

  std::vector<Node> nodes;
  std::vector<Link> links;
  net::Routes routes;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  bool has_drawn_rates = false;  ///< Of clients' links.
  bool has_attached_clients = false;

  [[nodiscard]] std::size_t count(Role role) const;
  /// Those of the role whose names match, or whose routers' if they are hidden; all if there are no patterns.
  [[nodiscard]] std::vector<NodeId> select(Role role, const std::string& patterns = {}) const;
  /// For a key that lists items GLOB=VALUE: each node of these roles that an item matches, with the value, in the
  /// list's order.
  [[nodiscard]] std::vector<std::pair<NodeId, std::string>> assign(const Settings& settings, std::string_view key,
                                                                   std::initializer_list<Role> roles) const;
  [[nodiscard]] std::size_t levels() const;
  /// The directions of links that Data can take by the routes before this time.
  [[nodiscard]] std::size_t data_links_until(Instant end) const;

  /// Calls visit(port) for each link of the cheapest way by the first routes. Returns the node where it ends.
  template <class Visit>
  NodeId follow_best_route(NodeId node, net::DestinationId destination, Visit visit) const {
    const net::RouteTable& table = routes.at_start(destination);
    while (const net::Hop* const hop = table.best_of(node)) {
      const Port& port = nodes[index(node)].faces[index(hop->face)];
      visit(port);
      node = port.neighbour;
    }
    return node;
  }
};

/// Finds the nodes of a network that does not change meanwhile.
class NodeNames {
 public:
  explicit NodeNames(const Network& network);
  /// Throws InputError if there is none of that name.
  [[nodiscard]] NodeId find(const std::string& name) const;

 private:
  std::map<std::string_view, NodeId> ids_;
};

struct Neighbour {
  std::uint32_t node;
  std::uint32_t link;
};

using Neighbours = std::vector<std::vector<Neighbour>>;

/// By node, in the order of the links.
Neighbours neighbours_of(const Network& network);

struct RateTraces {
  std::vector<std::shared_ptr<const net::RateProfile>> profiles;
  std::vector<std::string> notes;
};

/// Throws InputError for a client with no route to any source. Routers with none are dropped.
Network make_network(Topology topology, const Settings& settings, const RateTraces& client_rates = {});

}  // namespace popnetcod::scenario
