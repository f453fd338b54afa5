#pragma once

#include <string>

#include "scenario/network.hpp"

namespace popnetcod::formats {

/// The network as an ndnSIM annotated topology. Roles go in the comment column, which ndnSIM ignores.
/// What had to be changed is added to `notes`.
std::string write_annotated(const scenario::Network& network, std::vector<std::string>& notes);

}  // namespace popnetcod::formats
