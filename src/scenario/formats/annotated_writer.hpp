#pragma once

#include <string>

#include "scenario/network.hpp"

namespace popnetcod::scenario {

/// The network as an ndnSIM annotated topology. Roles go in the comment column, which ndnSIM ignores.
std::string write_annotated(const Network& network);

}  // namespace popnetcod::scenario
