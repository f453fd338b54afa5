#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// A next hop that is set by hand.
struct OwnHop {
  NodeId node;
  NodeId neighbour;
  std::uint64_t cost;  ///< In thousandths, as distances are.

  auto operator<=>(const OwnHop&) const = default;
};

/// The hops that `topology.routes` gives one content, which these sources serve. Throws InputError for a bad item.
std::vector<OwnHop> own_hops(const Network& network, const Settings& settings, const std::string& content,
                             std::span<const NodeId> sources);

}  // namespace popnetcod::scenario
