#pragma once

#include <algorithm>

#include "text/csv.hpp"
#include "text/line_reader.hpp"
#include "text/quantities.hpp"

// Reads back the tables of a run's folder.
namespace popnetcod::report {

using Row = std::vector<std::string>;

/// Calls read(cells) for each row, with the cells of these columns. The last `optional` are empty if the file is too
/// old to have them.
template <class Read>
void read_columns(const std::filesystem::path& path, const Row& columns, Read read, std::size_t optional = 0) {
  text::LineReader reader({path, UINT64_MAX});
  std::vector<std::size_t> places;
  reader.for_each_line([&](std::string_view line) {
    const Row row = text::parse_csv_row(line);
    if (row.empty()) return;
    Row cells;
    for (const std::size_t place : places) cells.push_back(place < row.size() ? row[place] : "");
    if (!cells.empty()) return read(cells);
    for (const std::string& column : columns) {
      places.push_back(static_cast<std::size_t>(std::ranges::find(row, column) - row.begin()));
      if (places.back() == row.size() && places.size() + optional <= columns.size())
        throw InputError("the file has no column " + column);
    }
  });
}

inline std::optional<double> number_if_any(const std::string& cell) {
  return cell.empty() ? std::nullopt : std::optional(text::parse_number(cell));
}

}  // namespace popnetcod::report
