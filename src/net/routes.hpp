#pragma once

#include <algorithm>
#include <memory>
#include <ranges>
#include <span>
#include <vector>

#include "net/link.hpp"

namespace popnetcod::net {

/// A set of nodes of which any will do.
enum class DestinationId : std::uint32_t {};

/// A link out of a source.
enum class Lane : std::uint16_t {};

struct Hop {
  Face face{};
  std::uint16_t by_cost = 0;  ///< Its position among the node's next hops, from the cheapest.
  float cost = 0;
  bool is_onward = true;  ///< It leads to a node that is nearer to the destination. Such hops form no loop.
};

/// The next hops toward one destination, for the nodes that its traffic can reach.
struct RouteTable {
  std::vector<std::uint32_t> starts;  ///< In `hops`, by node; and their end.
  std::vector<Hop> hops;
  std::vector<NodeId> order;  ///< Those nodes, each before those of its onward hops.
  /// The lanes that each hop reaches, in order. Only the protocol that needs them has them.
  std::vector<std::span<const Lane>> lanes;
  std::vector<std::vector<Lane>> lane_sets;  ///< What those point into.

  [[nodiscard]] std::span<const Hop> of(NodeId node) const {
    return {hops.data() + starts[index(node)], hops.data() + starts[index(node) + 1]};
  }
  [[nodiscard]] auto onward_of(NodeId node) const { return of(node) | std::views::filter(&Hop::is_onward); }
  /// The cheapest of those; null if there is none.
  [[nodiscard]] const Hop* best_of(NodeId node) const {
    auto onward = onward_of(node);
    return onward.empty() ? nullptr : &*std::ranges::min_element(onward, {}, &Hop::by_cost);
  }
};

/// All routes of a run. Every node changes to the next epoch's at the same instant.
struct Routes {
  struct Epoch {
    Instant from;
    std::vector<std::shared_ptr<const RouteTable>> tables;  ///< By destination.
  };

  std::vector<Epoch> epochs;  ///< The first is from 0.

  [[nodiscard]] const RouteTable& at_start(DestinationId destination) const {
    return *epochs[0].tables[index(destination)];
  }
};

}  // namespace popnetcod::net
