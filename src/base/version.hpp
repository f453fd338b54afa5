#pragma once

#include <string>

namespace popnetcod {

/// "1.0.0".
std::string program_version();

}  // namespace popnetcod
