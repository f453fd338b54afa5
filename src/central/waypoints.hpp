#pragma once

#include "plan/traits.hpp"

// For strategies that send a request to a router of their choice.
namespace popnetcod::central {

/// The routers that lie between all these clients and the content; of them, those with a store, if any has one.
std::vector<NodeId> stores_within_reach(const plan::Content& content, std::span<const NodeId> clients,
                                        const scenario::Network& network, std::span<const plan::Store> stores);

/// A strategy whose traits say where to go, and whose nodes take the best route to there.
StrategyInfo on_best_routes(const std::string& name, const std::string& summary, const PartTraits& traits);

}  // namespace popnetcod::central
