#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace popnetcod::text {

/// Whether the trimmed line has the character outside quotes.
bool has_unquoted(std::string_view line, char wanted);

/// Tab, ';', '|' or ',': the first of these that the line has outside quotes. Else ' ', for runs of blanks.
char guess_delimiter(std::string_view line);

/// Whether a quoted cell goes on in the next line.
bool ends_in_quotes(std::string_view line, char delimiter, bool starts_in_quotes = false);

/// The trimmed and unquoted cells of a line, without empty ones at its end. Throws InputError for an open quote.
std::vector<std::string> split_cells(std::string_view line, char delimiter);

/// The place of the first of `names` that the header has, whatever its case, blanks, '_' and '-'.
std::optional<std::size_t> find_column(std::span<const std::string> header,
                                       std::initializer_list<std::string_view> names);

bool has_number(std::span<const std::string> cells);
/// Tells the user that rows were passed over, since a title can look like data.
std::string title_note(std::uint64_t first_line_read);

/// One line. Text that a spreadsheet would take for a formula gets a leading apostrophe.
std::string csv_row(std::span<const std::string> cells);

/// Undoes csv_row().
std::vector<std::string> parse_csv_row(std::string_view line);

}  // namespace popnetcod::text
