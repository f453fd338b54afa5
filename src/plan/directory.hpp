#pragma once

#include "content/directory.hpp"
#include "plan/demand.hpp"
#include "plan/stores.hpp"

namespace popnetcod::plan {

/// Gives the network the routes that the demand needs, and says where each content's Interests go.
/// Throws InputError for a client that has no route to what it asks for.
content::Directory make_directory(scenario::Network& network, const scenario::Settings& settings,
                                  const Contents& contents, const Demand& demand, std::span<const Store> stores);

/// By node: the strategy that it uses for all content, or null.
std::vector<const StrategyInfo*> own_strategies(const scenario::Network& network, const scenario::Settings& settings);

}  // namespace popnetcod::plan
