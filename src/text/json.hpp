#pragma once

#include <nlohmann/json.hpp>

namespace popnetcod::text {

using Json = nlohmann::ordered_json;

/// A path need not be UTF-8, and must not make the output fail.
inline std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

}  // namespace popnetcod::text
