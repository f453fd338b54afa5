// Traces in rows and columns: lists of ids, CSV, and the layouts of webcachesim, LRB, Twitter, Squid and WikiBench.
#include <fmt/format.h>

#include <algorithm>

#include "formats/trace/columns.hpp"
#include "text/csv.hpp"
#include "text/dates.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

bool is_comment(std::string_view line) { return text::trim(line).starts_with('#'); }
bool is_skipped(std::string_view line) {
  return line.find_first_not_of(" \t,;\"") == std::string_view::npos || is_comment(line);
}

/// The seconds in a unit of a time column, by the end of its name.
double time_unit(const std::string& name) {
  for (const auto& [ending, seconds] : {std::pair{"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}}) {
    if (text::lower(name).ends_with(ending)) return seconds;
  }
  return 1;
}

class TraceTable final : public TraceReader {
 public:
  TraceTable(const text::Input& input, const Settings& settings) : reader_(input) {
    const std::vector<SampleRow> rows = take_sample();
    const SampleRow* const header = find_header(rows, settings);
    const SampleRow& model = header != nullptr ? *header : rows.front();
    delimiter_ = model.delimiter;
    width_ = model.cells.size();
    header_line_ = header != nullptr ? header->line : 0;
    has_title_ = &model != rows.data();
    std::vector<Cells> data;
    for (const SampleRow& row : rows) {
      if (row.line > header_line_) data.push_back(row.cells);
    }
    if (header != nullptr) {
      layout_ = layout_by_names("table with a header", header->cells, data);
    } else {
      layout_ = layout_in_comment(settings, data).value_or(layout_by_values(delimiter_, data));
    }
    is_twitter_ = layout_.format == "Twitter";
    width_ = is_twitter_ ? layout_.names.size() : std::max(width_, layout_.names.size());
    layout_.choose(settings, width_, reader_.name());
    columns_ = layout_.describe();
    if (settings.object_packets) layout_.size.reset();
    if (layout_.time < layout_.names.size() && layout_.time) time_unit_ = time_unit(layout_.names[*layout_.time]);
    reader_.rewind();
  }

  std::optional<Row> next() override {
    while (reader_.next()) {
      if (reader_.line_number() <= header_line_) continue;
      if (is_skipped(reader_.line())) {
        late_comments_ += has_begun_ && is_comment(reader_.line()) ? 1 : 0;
        continue;
      }
      has_begun_ = true;
      split(delimiter_);
      try {
        return to_row();
      } catch (const InputError& error) {
        fail(error.what());
      }
    }
    return std::nullopt;
  }

  [[noreturn]] void fail(std::string_view cause) const override { reader_.fail(cause); }
  [[nodiscard]] double share_read() const override { return reader_.share_read(); }
  [[nodiscard]] TraceColumns columns() const override { return columns_; }
  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    if (has_title_) notes.push_back(text::title_note(header_line_));
    if (long_rows_ > 0)
      notes.push_back(text::counted(long_rows_, "row") + " of the trace had a line break within quotes");
    if (late_comments_ > 0)
      notes.push_back("passed over " + text::counted(late_comments_, "row") + " of the trace that began with '#'");
    return notes;
  }

 private:
  /// Each is split by its own delimiter.
  struct SampleRow {
    std::uint64_t line;
    char delimiter;
    Cells cells;
  };

  std::vector<SampleRow> take_sample() {
    std::vector<SampleRow> rows;
    for (std::size_t bytes = 0; rows.size() < 500 && bytes < text::megabyte && reader_.next();) {
      if (rows.empty() && is_comment(reader_.line()) && comments_.size() < 100)
        comments_.emplace_back(text::trim(reader_.line()));
      if (is_skipped(reader_.line())) continue;
      if (rows.empty() && text::trim(reader_.line()).starts_with("{\""))
        fail("this is JSON, which is not read as a trace; convert it to CSV");
      bytes += reader_.line().size();
      const char delimiter =
          rows.size() < longest_title ? text::guess_delimiter(reader_.line()) : rows.back().delimiter;
      split(delimiter);
      rows.push_back({reader_.line_number(), delimiter, {cells_.begin(), cells_.end()}});
    }
    if (rows.empty()) throw InputError(reader_.name() + ": the trace has no requests");
    long_rows_ = 0;
    return rows;
  }

  /// The last row of words that is as wide as the data: it names an id column, or numbers follow it.
  static const SampleRow* find_header(const std::vector<SampleRow>& rows, const Settings& settings) {
    if (settings.trace_header == false) return nullptr;
    const SampleRow* header = settings.trace_header == true ? rows.data() : nullptr;
    for (std::size_t i = 0; i + 1 < std::min(rows.size(), longest_title) && !text::has_number(rows[i].cells); ++i) {
      const Cells& cells = rows[i].cells;
      if (cells.size() < rows[i + 1].cells.size()) continue;
      if (names_id(cells, settings) && (cells.size() > 1 || rows[i].delimiter == rows[i + 1].delimiter))
        return &rows[i];
      if (cells.size() > 1 && text::has_number(rows[i + 1].cells)) header = &rows[i];
    }
    return header;
  }

  static bool names_id(Cells cells, const Settings& settings) {
    if (settings.id_column && !text::as_number(*settings.id_column))
      return text::find_column(cells, {*settings.id_column}).has_value();
    cells.emplace_back();  // A lone column would be the ids whatever its name.
    return layout_by_names({}, cells, {}).id.has_value();
  }

  /// libCacheSim writes its header as a comment. Prose seldom has the right width and two of the names.
  [[nodiscard]] std::optional<ColumnLayout> layout_in_comment(const Settings& settings,
                                                              std::span<const Cells> rows) const {
    for (std::string_view comment : comments_) {
      comment.remove_prefix(std::min(comment.find_first_not_of("# "), comment.size()));
      if (const std::size_t colon = comment.find(':'); colon < comment.find_first_of(" ,"))
        comment.remove_prefix(colon + 1);
      if (settings.trace_header == false || comment.find('"') != std::string_view::npos) continue;
      ColumnLayout layout =
          layout_by_names("table with a header", text::split_cells(comment, text::guess_delimiter(comment)), rows);
      const int known = (names_id(layout.names, settings) ? 1 : 0) + (layout.size ? 1 : 0) + (layout.time ? 1 : 0) +
                        (layout.user ? 1 : 0);
      if (layout.names.size() < width_ || (layout.names.size() > width_ && delimiter_ == ' ') || known < 2) continue;
      if (!layout.id && width_ == 3 && layout.time == 0 && layout.size == 2) layout.id = 1;
      return layout;
    }
    return std::nullopt;
  }

  /// Fills `cells_` from the present line, and from those that a quoted cell runs on into.
  void split(char delimiter) {
    std::string_view line = reader_.line();
    cells_.clear();
    if (is_twitter_ ? line.starts_with('"') : line.find('"') != std::string_view::npos) return split_quoted(delimiter);
    for (std::size_t end = 0; end != std::string_view::npos; line.remove_prefix(end + 1)) {
      if (delimiter == ' ') line = text::trim(line);
      const auto* const stop =
          std::ranges::find_if(line, [=](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); });
      end = stop == line.end() ? std::string_view::npos : static_cast<std::size_t>(stop - line.begin());
      cells_.push_back(text::trim(line.substr(0, end)));
    }
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  }

  void split_quoted(char delimiter) {
    const std::uint64_t first_line = reader_.line_number();
    std::string record(reader_.line());
    for (bool open = false; (open = text::ends_in_quotes(reader_.line(), delimiter, open));) {
      if (record.size() > text::LineReader::longest_line || !reader_.next())
        throw InputError(fmt::format("{}:{}: a quote is not closed", reader_.name(), first_line));
      record.append("\n").append(reader_.line());
    }
    long_rows_ += reader_.line_number() > first_line ? 1 : 0;
    unquoted_ = text::at(reader_.place(), [&] { return text::split_cells(record, delimiter); });
    cells_.assign(unquoted_.begin(), unquoted_.end());
  }

  Row to_row() {
    if (is_twitter_ && cells_.size() > width_) {  // Its keys can hold commas.
      const auto last = cells_.end() - static_cast<std::ptrdiff_t>(width_) + 1;
      cells_[1] = {cells_[1].begin(), last->end()};
      cells_.erase(cells_.begin() + 2, last + 1);
    }
    const std::size_t id = layout_.id.value_or(0);
    if (cells_.size() > width_ || cells_.size() <= std::max(id, layout_.size.value_or(0)) ||
        (delimiter_ == ' ' && cells_.size() != width_))
      throw InputError(
          fmt::format("the row has {}, but the first has {}", text::counted(cells_.size(), "column"), width_));
    if (cells_[id].empty()) throw InputError("the row has no object id");
    const auto cell = [&](Column column) {
      return column && *column < cells_.size() ? cells_[*column] : std::string_view{};
    };
    Row row{.id = cells_[id], .user = cell(layout_.user)};
    if (layout_.size) {
      text::refuse_point_for_thousands(cell(layout_.size));
      row.bytes = text::parse_number(cell(layout_.size), 0);
      if (is_twitter_ && row.bytes == 0) row.bytes.reset();  // A miss.
    }
    if (layout_.time) {
      const std::optional<double> number = text::as_number(cell(layout_.time));
      row.seconds = number ? *number * time_unit_ : text::as_date(cell(layout_.time));
    }
    if (layout_.operation) {
      const std::optional<bool> reads = is_read(cell(layout_.operation));
      if (is_twitter_ && !reads)
        throw InputError(text::quote(cell(layout_.operation)) + " is no operation of Twitter's traces");
      row.changes_object = reads == false;
    }
    return row;
  }

  static constexpr std::size_t longest_title = 8;

  text::LineReader reader_;
  ColumnLayout layout_;
  TraceColumns columns_;
  Cells comments_;  ///< Those before the first row.
  char delimiter_ = ' ';
  std::size_t width_ = 0;
  std::uint64_t header_line_ = 0;
  double time_unit_ = 1;
  bool has_title_ = false;
  bool is_twitter_ = false;
  bool has_begun_ = false;
  std::uint64_t long_rows_ = 0;
  std::uint64_t late_comments_ = 0;
  Cells unquoted_;
  std::vector<std::string_view> cells_;
};

}  // namespace

std::unique_ptr<TraceReader> open_trace_table(const text::Input& input, const Settings& settings) {
  return std::make_unique<TraceTable>(input, settings);
}

}  // namespace popnetcod::formats
