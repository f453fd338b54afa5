#include "formats/trace/trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/csv.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Cells = std::vector<std::string>;

using text::find_column;
using text::has_number;

std::optional<std::size_t> usual_id_column(const Cells& header) {
  return find_column(header,
                     {"objid", "objectid", "contentid", "id", "key", "lbn", "object", "content", "url", "name"});
}

bool is_skipped(std::string_view line) {
  return line.find_first_not_of(" \t,;\"") == std::string_view::npos || text::trim(line).starts_with('#');
}

/// The first rows, each split by its own delimiter.
struct SampleRow {
  std::uint64_t line;
  char delimiter;
  Cells cells;
};

std::vector<SampleRow> sample(text::LineReader& reader) {
  std::vector<SampleRow> rows;
  while (rows.size() < 8 && reader.next()) {
    if (is_skipped(reader.line())) continue;
    const char delimiter = text::guess_delimiter(reader.line());
    rows.push_back({reader.line_number(), delimiter,
                    text::at(reader.place(), [&] { return text::split_cells(reader.line(), delimiter); })});
  }
  if (rows.empty()) throw InputError(reader.name() + ": the trace has no requests");
  reader.rewind(text::LineReader::Limits{}.line);
  return rows;
}

/// The last row of words that is as wide as the data: it names an id column, or numbers follow it.
const SampleRow* find_header(const std::vector<SampleRow>& rows, const Settings& settings) {
  if (settings.trace_header == false) return nullptr;
  const SampleRow* header = settings.trace_header == true ? rows.data() : nullptr;
  for (std::size_t i = 0; i < rows.size() && !has_number(rows[i].cells); ++i) {
    const bool names_id =
        (settings.id_column ? find_column(rows[i].cells, {*settings.id_column}) : usual_id_column(rows[i].cells))
            .has_value();
    if (i + 1 == rows.size() || rows[i].cells.size() < rows[i + 1].cells.size()) continue;
    if (names_id && (rows[i].cells.size() > 1 || rows[i].delimiter == rows[i + 1].delimiter)) return &rows[i];
    if (rows[i].cells.size() > 1 && has_number(rows[i + 1].cells)) header = &rows[i];
  }
  return header;
}

}  // namespace

TraceReader::TraceReader(const Settings& settings)
    : TraceReader(text::LineReader(settings.trace_file, {.file = UINT64_MAX}), settings) {}

TraceReader::TraceReader(text::LineReader reader, const Settings& settings) : reader_(std::move(reader)) {
  const std::vector<SampleRow> rows = sample(reader_);
  const SampleRow* const header = find_header(rows, settings);
  const SampleRow& model = header != nullptr ? *header : rows.front();
  delimiter_ = model.delimiter;
  header_line_ = header != nullptr ? header->line : 0;
  has_title_ = &model != rows.data();
  choose_columns(settings, header != nullptr ? header->cells : Cells{}, model.cells.size());
}

void TraceReader::choose_columns(const Settings& settings, const Cells& header, std::size_t columns) {
  columns_ = columns;
  const auto chosen = [&](std::string_view key, const std::string& column) {
    return text::at(settings.place(key), [&]() -> std::size_t {
      if (text::as_number(column)) return text::parse_count(column, 1, columns) - 1;
      if (header.empty())
        throw InputError(fmt::format("{} has no header, so give the column's number", reader_.name()));
      if (const auto found = find_column(header, {column})) return *found;
      throw InputError(text::unknown("column", column, header));
    });
  };
  std::optional<std::size_t> id = columns == 1 ? 0 : usual_id_column(header);
  size_column_ = find_column(header, {"objsize", "objectsize", "size", "bytes"});
  if (header.empty() && columns == 3 && !settings.id_column) {
    id = 1;
    size_column_ = 2;
  }
  if (settings.id_column) id = chosen("trace.id_column", *settings.id_column);
  if (settings.size_column) size_column_ = chosen("trace.size_column", *settings.size_column);
  if (settings.object_packets) size_column_.reset();
  if (!id)
    throw InputError(fmt::format(
        "{}: cannot tell which of the {} columns holds the object ids; name it with --set trace.id_column=N",
        reader_.name(), columns));
  id_column_ = *id;
}

std::optional<TraceReader::Request> TraceReader::next() {
  while (reader_.next()) {
    if (reader_.line_number() <= header_line_ || is_skipped(reader_.line())) continue;
    try {
      Cells cells = text::split_cells(reader_.line(), delimiter_);
      if (cells.size() > columns_ || cells.size() <= std::max(id_column_, size_column_.value_or(0)) ||
          (delimiter_ == ' ' && cells.size() != columns_)) {
        throw InputError(
            fmt::format("the row has {}, but the first has {}", text::counted(cells.size(), "column"), columns_));
      }
      if (cells[id_column_].empty()) throw InputError("the row has no object id");
      if (size_column_) text::refuse_point_for_thousands(cells[*size_column_]);
      return Request{cells[id_column_],
                     size_column_ ? std::optional(text::parse_number(cells[*size_column_], 0)) : std::nullopt};
    } catch (const InputError& error) {
      fail(error.what());
    }
  }
  return std::nullopt;
}

std::string TraceReader::describe() const {
  return fmt::format("ids from column {}{}{}", id_column_ + 1,
                     size_column_ ? fmt::format(" and sizes from column {}", *size_column_ + 1) : "",
                     has_title_ ? " (" + text::title_note(header_line_) + ")" : "");
}

}  // namespace popnetcod::formats
