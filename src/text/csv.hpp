#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace popnetcod::text {

/// Tab, ';', '|' or ',': the first of these that the line has outside quotes. Else ' ', for runs of blanks.
char guess_delimiter(std::string_view line);

/// The trimmed and unquoted cells of a line, without empty ones at its end. Throws InputError for an open quote.
std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// One line. Text that a spreadsheet would take for a formula gets a leading apostrophe.
std::string csv_row(std::span<const std::string> cells);

/// Undoes csv_row().
std::vector<std::string> parse_csv_row(std::string_view line);

}  // namespace popnetcod::text
