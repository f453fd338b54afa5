#pragma once

#include <string>
#include <string_view>

#include "report/table.hpp"

namespace popnetcod::report {

/// In which nothing is markup.
std::string html_text(std::string_view text);
std::string html_table(const Table& table);

}  // namespace popnetcod::report
