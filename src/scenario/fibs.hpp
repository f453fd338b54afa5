#pragma once

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// Every router's and client's next hops at the start, for each content: by node, then content, then cost. A content
/// that is spread has routes for each source, under the name CONTENT@SOURCE. The network must have no routes yet.
std::vector<OwnRoute> list_fibs(Network network, const Settings& settings);

}  // namespace popnetcod::scenario
