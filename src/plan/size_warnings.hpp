#pragma once

#include "plan/contents.hpp"
#include "plan/stores.hpp"

namespace popnetcod::plan {

/// Where stores of whole packets make a trace's hit rate differ from that of a cache of whole objects.
std::vector<std::string> size_warnings(const scenario::Settings& settings, const Contents& contents,
                                       std::span<const Store> stores);

}  // namespace popnetcod::plan
