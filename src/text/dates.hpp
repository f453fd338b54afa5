#pragma once

#include <optional>
#include <string_view>

namespace popnetcod::text {

/// Seconds since 1970 of "2020-01-31T12:00:00.5+01:00", or of a web log's "31/Jan/2020:12:00:00 +0100". Without a
/// zone it is UTC. Nothing for any other text.
std::optional<double> as_date(std::string_view text);

}  // namespace popnetcod::text
