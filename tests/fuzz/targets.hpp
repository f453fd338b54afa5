#pragma once

#include <functional>
#include <map>
#include <string>

namespace popnetcod::test {

/// One for each parser of ours. Each gives its bytes to the parser, and on to whatever uses the result; a
/// refusal is fine, and anything else that is thrown is a fault.
std::map<std::string, std::function<void(const std::string& bytes)>> fuzz_targets();

}  // namespace popnetcod::test
