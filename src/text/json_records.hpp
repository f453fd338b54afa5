#pragma once

#include <functional>
#include <map>

#include "text/line_reader.hpp"

namespace popnetcod::text {

/// Values as text, by their names in lower case. A list of plain values is joined by blanks.
using Fields = std::map<std::string, std::string, std::less<>>;

/// Streams a JSON file whose top level is a list of objects, or an object of such lists. Calls
/// take(list's name, object, its line) for each, and returns the top level's own plain values. Deeper objects are
/// passed over.
Fields read_json_records(LineReader& reader,
                         const std::function<void(const std::string&, Fields, std::uint64_t)>& take);

}  // namespace popnetcod::text
