#pragma once

#include "formats/trace/table_formats.hpp"

namespace popnetcod::formats {

/// How to read a table, as its first rows and the user's keys say.
struct TableShape {
  const TableFormat* format = nullptr;
  ColumnLayout layout{};  ///< It has an id.
  char delimiter = ' ';
  std::size_t width = 0;
  TableFormat::Surplus surplus = TableFormat::Surplus::error;
  bool is_log = false;  ///< See CellReader::split().
  std::uint64_t header_line = 0;
  bool has_title = false;
  bool has_checkpoints = false;  ///< Rows that are only a '*', as in LIRS's traces.
};

/// Throws InputError, with the key that settles it, if the rows could mean several things.
TableShape find_shape(const text::Input& input, const Settings& settings);

/// The names in a W3C log's line "#Fields: ...". Empty for any other line.
Cells w3c_fields(std::string_view line);

}  // namespace popnetcod::formats
