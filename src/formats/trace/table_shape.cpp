#include "formats/trace/table_shape.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/trace/cell_reader.hpp"
#include "text/csv.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

constexpr std::size_t longest_title = 8;

/// The first lines of a file that are no comments, and the comments before them.
struct Sample {
  explicit Sample(const text::Input& input) {
    CellReader reader(input);
    for (std::size_t bytes = 0; lines.size() < 500 && bytes < text::megabyte && reader.next();) {
      if (lines.empty() && reader.is_comment() && comments.size() < 100)
        comments.emplace_back(text::trim(reader.line()));
      if (reader.is_skipped()) continue;
      if (lines.empty() && text::trim(reader.line()).starts_with("{\""))
        reader.fail("this is JSON, which is not read as a trace; convert it to CSV");
      bytes += lines.emplace_back(reader.line()).size();
      last_line = reader.line_number();
    }
    if (lines.empty()) throw InputError(input.name() + ": the trace has no requests");
  }

  /// For rows without a header. A separator that only some URLs have is part of them.
  [[nodiscard]] char delimiter() const {
    const bool has_urls = lines[0].find("://") != std::string::npos || lines[0].starts_with('/');
    for (const char c : {'\t', ';', '|', ','}) {
      const auto rows =
          std::ranges::count_if(lines, [=](const std::string& line) { return text::has_unquoted(line, c); });
      if (text::has_unquoted(lines[0], c) &&
          (has_urls ? 10 * rows >= 9 * std::ssize(lines) : 2 * rows >= std::ssize(lines)))
        return c;
    }
    return ' ';
  }

  Cells comments;
  Cells lines;
  std::uint64_t last_line = 0;
};

struct SampleRow {
  std::uint64_t line;
  char delimiter;
  Cells cells;
};

/// With a delimiter of 0, each row is split by its own.
std::vector<SampleRow> split_rows(const text::Input& input, char delimiter, bool is_log, std::uint64_t last_line,
                                  std::size_t most = SIZE_MAX) {
  std::vector<SampleRow> rows;
  for (CellReader reader(input); rows.size() < most && reader.line_number() < last_line && reader.next();) {
    if (reader.is_skipped()) continue;
    const char own = delimiter != 0 ? delimiter : text::guess_delimiter(reader.line());
    const std::vector<std::string_view>& cells = reader.split(own, is_log);
    if (!cells.empty()) rows.push_back({reader.line_number(), own, {cells.begin(), cells.end()}});
  }
  if (rows.empty()) throw InputError(input.name() + ": the trace has no requests");
  return rows;
}

bool names_id(Cells cells, const Settings& settings) {
  if (settings.id_column && !text::as_number(*settings.id_column))
    return text::find_column(cells, {*settings.id_column}).has_value();
  cells.emplace_back();  // A lone column would be the ids whatever its name.
  return layout_by_names({}, cells, {}).id.has_value();
}

/// The last row of words that is as wide as the data: it names an id column, or numbers follow it.
const SampleRow* find_header(std::span<const SampleRow> rows, const Settings& settings) {
  if (settings.trace_header == false) return nullptr;
  const SampleRow* header = settings.trace_header == true ? rows.data() : nullptr;
  for (std::size_t i = 0; i + 1 < rows.size() && !text::has_number(rows[i].cells); ++i) {
    const Cells& cells = rows[i].cells;
    const bool splits_alike = rows[i].delimiter == rows[i + 1].delimiter;
    if (cells.size() < rows[i + 1].cells.size() && (splits_alike || cells.size() == 1)) continue;
    if (names_id(cells, settings) && (cells.size() > 1 || splits_alike)) return &rows[i];
    if (cells.size() > 1 && cells.size() >= rows[i + 1].cells.size() && text::has_number(rows[i + 1].cells))
      header = &rows[i];
  }
  return header;
}

/// libCacheSim writes its header as a comment. Prose seldom has the right width and two of the names.
std::optional<ColumnLayout> layout_in_comment(const Cells& comments, const TableShape& shape,
                                              std::span<const Cells> rows, const Settings& settings) {
  for (std::string_view comment : comments) {
    comment.remove_prefix(std::min(comment.find_first_not_of("# "), comment.size()));
    if (const std::size_t colon = comment.find(':'); colon < comment.find_first_of(" ,"))
      comment.remove_prefix(colon + 1);
    if (settings.trace_header == false || comment.find('"') != std::string_view::npos) continue;
    ColumnLayout layout = layout_by_names({}, text::split_cells(comment, text::guess_delimiter(comment)), rows);
    const int known = (names_id(layout.names, settings) ? 1 : 0) + (layout.size ? 1 : 0) + (layout.time ? 1 : 0) +
                      (layout.user ? 1 : 0);
    if (layout.names.size() < shape.width || (layout.names.size() > shape.width && shape.delimiter == ' ') || known < 2)
      continue;
    if (!layout.id && shape.width == 3 && layout.time == 0 && layout.size == 2) layout.id = 1;
    return layout;
  }
  return std::nullopt;
}

class ShapeFinder {
 public:
  ShapeFinder(const text::Input& input, const Settings& settings) : input_(input), settings_(settings), sample_(input) {
    shape_.format =
        settings.trace_format == "auto" ? format_by_lines(sample_.lines) : &table_format(settings.trace_format);
  }

  TableShape find() {
    if (!take_w3c_fields() && !take_header()) take_bare_rows();
    shape_.layout.choose(settings_, shape_.width, input_.name());
    if (!shape_.layout.id)
      throw InputError(fmt::format("{}: cannot tell which of the {} columns holds the object ids; {}", input_.name(),
                                   shape_.width, advice_on_columns(rows_)));
    if (shape_.layout.format == "table") shape_.format = &table_format("table");  // The user has overruled a guess.
    const auto is_block = [](const Cells& row) { return row[0] == "*" || text::as_count(row[0]); };
    shape_.has_checkpoints =
        settings_.trace_format == "lirs" ||
        (settings_.trace_format == "auto" && shape_.width == 1 && std::ranges::all_of(rows_, is_block));
    return shape_;
  }

 private:
  void take_rows() {
    for (SampleRow& row : split_rows(input_, shape_.delimiter, shape_.is_log, sample_.last_line)) {
      if (row.line > shape_.header_line) rows_.push_back(std::move(row.cells));
    }
  }

  void take_names(ColumnLayout layout) {
    if (shape_.format == nullptr) shape_.format = format_by_header(layout.names);
    if (shape_.format == nullptr) shape_.format = &table_format("table");
    layout.format = shape_.format->key == "table" ? "table with a header" : shape_.format->title;
    shape_.width = layout.names.size();
    shape_.layout = std::move(layout);
  }

  bool take_w3c_fields() {
    if (settings_.trace_format != "auto" && settings_.trace_format != "w3c") return false;
    Cells names;
    for (const std::string& comment : sample_.comments) {
      if (Cells fields = w3c_fields(comment); !fields.empty()) names = std::move(fields);
    }
    if (settings_.trace_format == "auto" && !text::find_column(names, {"cs-uri-stem", "cs-uri"})) return false;
    if (names.empty()) settings_.fail("trace.format", input_.name() + " has no line '#Fields:' before its first row");
    shape_.format = &table_format("w3c");
    shape_.is_log = text::has_unquoted(sample_.lines[0], '\t');  // With blanks between, a cell can be quoted.
    shape_.delimiter = shape_.is_log ? '\t' : ' ';
    take_names(layout_by_names({}, names, {}));
    return true;
  }

  bool take_header() {
    const char own = shape_.format != nullptr ? shape_.format->delimiter : '\0';
    const std::vector<SampleRow> top = split_rows(input_, own, own != 0, sample_.last_line, longest_title);
    const SampleRow* const header = find_header(top, settings_);
    if (header == nullptr) return false;
    shape_.delimiter = header->delimiter;
    shape_.header_line = header->line;
    shape_.has_title = header != top.data();
    take_rows();
    take_names(layout_by_names({}, header->cells, rows_));
    return true;
  }

  void take_bare_rows() {
    const bool is_known = shape_.format != nullptr && shape_.format->key != "table";
    shape_.is_log = is_known && shape_.format->delimiter != 0;
    shape_.delimiter = shape_.is_log ? shape_.format->delimiter : sample_.delimiter();
    take_rows();
    shape_.width = rows_[0].size();
    if (!is_known) {
      if (auto layout = layout_in_comment(sample_.comments, shape_, rows_, settings_))
        return take_names(std::move(*layout));
      if (shape_.format == nullptr)
        shape_.format = format_by_values(shape_.delimiter, rows_, settings_.id_column == "2");
    }
    if (shape_.format == nullptr) shape_.format = &table_format("table");
    const TableFormat& format = *shape_.format;
    shape_.layout = {.format = "table"};
    if (format.columns.empty()) return;

    Cells names = text::split(format.columns, ',');
    if (format.key == "wikibench" && rows_[0].back() != "-" && rows_[0].back() != "save") names.pop_back();
    shape_.layout = layout_by_names(std::string(format.title), names, {});
    // A guess from numbers alone gives no names, and holds every row to the first one's width.
    if (!is_known && format.key != "msr") {
      if (format.key == "webcachesim" && shape_.width > names.size()) shape_.layout.format = "LRB";
      shape_.layout.names.clear();
    } else {
      shape_.surplus = format.surplus;
      shape_.width = names.size();
    }
  }

  const text::Input& input_;
  const Settings& settings_;
  Sample sample_;
  std::vector<Cells> rows_;  ///< The sample's data.
  TableShape shape_;
};

}  // namespace

TableShape find_shape(const text::Input& input, const Settings& settings) {
  return ShapeFinder(input, settings).find();
}

Cells w3c_fields(std::string_view line) {
  constexpr std::string_view mark = "#fields:";
  line = text::trim(line);
  if (text::lower(line.substr(0, mark.size())) != mark) return {};
  const std::vector<std::string_view> names = text::words(line.substr(mark.size()));
  return {names.begin(), names.end()};
}

}  // namespace popnetcod::formats
