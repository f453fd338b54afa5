// An adjacency matrix, with or without a row and a column of names, or its size on a line before it. 0 is no link.
#include <fmt/format.h>

#include <algorithm>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/csv.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using MatrixRow = std::vector<std::string>;

MatrixRow matrix_row(std::string_view line) {
  line = text::trim(line.substr(0, line.find('#')));
  return line.empty() ? MatrixRow{} : text::split_cells(line, text::guess_delimiter(line));
}

bool is_weight(const std::string& cell) { return text::as_number(cell) || text::lower(cell) == "inf"; }

struct MatrixShape {
  std::size_t size = 0;
  bool has_heading = false;  ///< A first line of names, or of the size.
  MatrixRow names{};
  bool rows_are_named = false;
};

MatrixShape shape_of(MatrixRow first, const MatrixRow& second) {
  if (first.size() == 1 && text::as_count(first[0]) == second.size()) return {second.size(), true};
  // The corner's cell can be empty, a word, or missing.
  if (first.size() == second.size() && first.size() > 2 && !is_weight(first[0]) && first[1] == second[0])
    first.erase(first.begin());
  if (first.size() + 1 == second.size() && first[0] == second[0]) return {first.size(), true, first, true};
  // pandas names the columns 0, 1, 2 and so on. Were that a row of the matrix, the next would have a self-loop.
  bool counts_up = true;
  for (std::size_t i = 0; i < first.size(); ++i) counts_up = counts_up && first[i] == std::to_string(i);
  if (counts_up && first.size() > 2 && second.size() == first.size() && text::as_number(second[0]) == 0 &&
      text::as_number(second[1]) != 0)
    return {first.size(), true, first};
  if (std::ranges::none_of(first, is_weight)) return {first.size(), true, first};
  return {first.size()};
}

void connect_row(TopologyBuilder& builder, NodeId row, std::span<const MatrixRow::value_type> weights) {
  for (std::size_t column = 0; column < weights.size(); ++column) {
    const double weight =
        weights[column] == "0" || text::lower(weights[column]) == "inf" ? 0 : parse_metric(weights[column]);
    if (weight != 0) builder.connect({.a = row, .b = id_at<NodeId>(column), .metric = weight});
    if (weight != 0 && weight != 1) builder.note("read the matrix's entries as routing metrics");
  }
}

}  // namespace

bool is_matrix(std::span<const std::string> lines) {
  std::vector<MatrixRow> rows;
  for (const std::string& line : lines.first(std::min<std::size_t>(lines.size(), 6))) {
    if (std::ranges::count(line, '"') % 2 == 1 || rows.emplace_back(matrix_row(line)).empty()) return false;
  }
  if (rows.size() < 2) return false;
  const MatrixShape shape = shape_of(rows[0], rows[1]);
  if (shape.has_heading) rows.erase(rows.begin());
  bool is_binary = true;
  bool has_empty_diagonal = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto weights = std::span(rows[i]).subspan(shape.rows_are_named ? 1 : 0);
    if (i >= shape.size || weights.size() != shape.size || !std::ranges::all_of(weights, is_weight)) return false;
    is_binary = is_binary && std::ranges::all_of(weights, [](const std::string& cell) {
                  return text::as_number(cell) == 0 || text::as_number(cell) == 1;
                });
    has_empty_diagonal = has_empty_diagonal && text::as_number(weights[i]).value_or(0) == 0;
  }
  // An edge list has at most three numbers in a row, so only the smallest matrices need more signs.
  if (shape.size > 3) return shape.has_heading ? is_binary || has_empty_diagonal : true;
  return rows.size() == shape.size && shape.size > 1 && (is_binary || has_empty_diagonal);
}

Topology read_matrix(text::LineReader& reader) {
  std::vector<MatrixRow> head;
  while (head.size() < 2 && reader.next()) {
    if (MatrixRow row = text::at(reader.place(), [&] { return matrix_row(reader.line()); }); !row.empty())
      head.push_back(std::move(row));
  }
  if (head.size() < 2) throw InputError(reader.name() + ": a matrix needs at least two rows");
  const MatrixShape shape = shape_of(head[0], head[1]);
  TopologyBuilder builder("adjacency matrix", TopologyBuilder::Repeats::same_link);
  std::size_t row = 0;
  bool in_heading = shape.has_heading;
  reader.rewind();
  reader.for_each_line([&](std::string_view line) {
    const MatrixRow cells = matrix_row(line);
    if (cells.empty() || std::exchange(in_heading, false)) return;
    for (std::size_t i = 0; row == 0 && i < shape.size; ++i)
      builder.declare(shape.names.empty() ? std::to_string(i) : shape.names[i]);
    const auto weights = std::span(cells).subspan(shape.rows_are_named ? 1 : 0);
    if (row == shape.size || weights.size() != shape.size)
      throw InputError(
          fmt::format("this is neither an edge list, whose rows have at most three bare numbers, nor an adjacency "
                      "matrix, which would have {0} rows of {0}",
                      shape.size));
    if (shape.rows_are_named && cells[0] != shape.names[row])
      throw InputError(
          fmt::format("the row is named {}, but its column {}", text::quote(cells[0]), text::quote(shape.names[row])));
    connect_row(builder, id_at<NodeId>(row++), weights);
  });
  if (row < shape.size)
    reader.fail(
        fmt::format("the adjacency matrix has {} columns, but ends after {}", shape.size, text::counted(row, "row")));
  return builder.finish();
}

}  // namespace popnetcod::formats
