#include "base/version.hpp"

namespace popnetcod {

std::string program_version() { return POPNETCOD_VERSION; }

}  // namespace popnetcod
