#pragma once

#include "ndn/strategy.hpp"

namespace popnetcod::strategy {

using ndn::Candidate;
using ndn::Departure;
using ndn::Strategy;
using ndn::StrategyInfo;

StrategyInfo least_loaded();
StrategyInfo fewest_pending();
StrategyInfo best_route();
StrategyInfo multicast();
StrategyInfo random_hop();
StrategyInfo asf();
StrategyInfo hash_routing();

/// Each once, for the whole program.
std::span<const StrategyInfo> all();
/// Throws InputError if there is none of that name.
const StrategyInfo& find(std::string_view name);

template <class Kind>
std::unique_ptr<Strategy> make(const PolicyParameters& /*values*/) {
  return std::make_unique<Kind>();
}

}  // namespace popnetcod::strategy
