#pragma once

#include "formats/trace/columns.hpp"

// The traces in rows and columns that have a name, and the evidence by which each is known.
namespace popnetcod::formats {

struct TableFormat {
  /// What a row with more cells than the format has columns means.
  enum class Surplus : std::uint8_t { error, further_columns, part_of_id };

  std::string_view key;  ///< For `trace.format`.
  std::string_view title;
  std::string_view columns{};  ///< Named as a header would, with commas between. A header replaces them.
  char delimiter = 0;          ///< 0 if it can be any.
  Surplus surplus = Surplus::error;
  double time_unit = 1;  ///< In seconds.
};

const TableFormat& table_format(std::string_view key);

// Each is null if nothing fits.

/// Formats whose cells can hold any separator, so that they must be known before a row is split.
const TableFormat* format_by_lines(std::span<const std::string> lines);
const TableFormat* format_by_header(const Cells& names);
/// For rows without a header. A user who has said that the ids are in the second column is believed.
const TableFormat* format_by_values(char delimiter, std::span<const Cells> rows, bool has_ids_second);

/// What to tell a user whose rows fit nothing.
std::string advice_on_columns(std::span<const Cells> rows);

}  // namespace popnetcod::formats
