#pragma once

#include <span>

#include "engine/link.hpp"
#include "scenario/settings.hpp"
#include "scenario/topology.hpp"

namespace popnetcod::scenario {

/// A topology made ready to simulate: every value filled in, and routes computed.
struct Network {
  struct Link {
    NodeId a;
    NodeId b;
    engine::LinkModel model;
    double metric;
  };

  /// A node's end of a link that Interests can cross.
  struct Face {
    NodeId neighbour;
    std::uint32_t link;
    engine::FaceId far_face;
  };

  struct Node {
    std::string name;
    Role role = Role::router;
    std::optional<Topology::Position> position{};
    std::vector<Face> faces{};  ///< The downstream ones, then the next hops. None if no Interest can get here.
    std::uint32_t downstream_faces = 0;
    std::uint32_t level = 0;  ///< The longest way to a source, in hops.
    bool is_edge = false;     ///< A router with a client as a neighbour.

    [[nodiscard]] std::span<const Face> next_hops() const { return std::span(faces).subspan(downstream_faces); }
  };

  std::vector<Node> nodes;
  std::vector<Link> links;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

  [[nodiscard]] std::size_t count(Role role) const;
  [[nodiscard]] std::size_t levels() const;
};

/// Throws InputError for a client with no route. Routers with none are dropped.
Network make_network(Topology topology, const Settings& settings);

}  // namespace popnetcod::scenario
