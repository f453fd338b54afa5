#pragma once

#include <string>

#include "scenario/network.hpp"

namespace popnetcod::formats {

/// The network as an ndnSIM annotated topology. Roles go in the comment column, which ndnSIM ignores.
std::string write_annotated(const scenario::Network& network);

}  // namespace popnetcod::formats
