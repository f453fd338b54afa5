#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/units.hpp"
#include "net/loss.hpp"
#include "popnetcod/part.hpp"

namespace popnetcod::scenario {

enum class Role : std::uint8_t { router, source, client };

constexpr std::string_view name_of(Role role) { return std::array{"router", "source", "client"}[index(role)]; }

inline constexpr Duration default_delay = std::chrono::milliseconds(1);
inline constexpr std::uint32_t default_queue = 20'000;

/// The queue discipline that a file gives a link, with the parameters that it sets.
struct OwnDiscipline {
  std::string name;
  PartParameters parameters;
  std::string spelling;  ///< The file's.
};

/// Nodes and links as a file or a generator gives them, with gaps where it is silent.
struct Topology {
  struct Position {
    double x = 0;
    double y = 0;
    friend bool operator==(const Position&, const Position&) = default;
  };

  struct Node {
    std::string name;
    std::optional<Role> role{};
    std::optional<Position> position{};
  };

  struct Link {
    NodeId a{};
    NodeId b{};
    std::optional<BitRate> rate{};
    std::optional<Duration> delay{};
    std::optional<std::uint32_t> queue{};
    double metric = 1;
    std::optional<net::Loss> loss{};
    std::shared_ptr<const OwnDiscipline> discipline{};
  };

  std::string format;
  std::vector<Node> nodes;
  std::vector<Link> links;                     ///< No self-loops.
  std::vector<std::pair<NodeId, Role>> hosts;  ///< Routers to which the file wants a source or a client attached.
  std::vector<NodeId> both_roles;              ///< Clients that are sources too.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  bool has_ndnsim_defaults = false;
  bool has_drawn_rates = false;  ///< Of clients' links.
  bool has_attached_clients = false;

  NodeId add(Node node) {
    nodes.push_back(std::move(node));
    return id_at<NodeId>(nodes.size() - 1);
  }
};

/// Makes each name one word that no other node has, so that patterns and exports can tell them apart.
void make_names_distinct(std::vector<Topology::Node>& nodes);

}  // namespace popnetcod::scenario
