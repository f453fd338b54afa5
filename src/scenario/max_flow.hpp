#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// For each client, in order: the most that it alone could get from all sources together, over the links that its
/// first routes use, at their first rates. `go_on` hears of the share that is done, and can throw.
std::vector<BitRate> max_flows(const Network& network, const std::function<void(double)>& go_on = {});

}  // namespace popnetcod::scenario
