// Turns the rows of a table, whose shape is known, into requests.
#include <fmt/format.h>

#include <algorithm>

#include "formats/trace/cell_reader.hpp"
#include "formats/trace/table_shape.hpp"
#include "text/csv.hpp"
#include "text/dates.hpp"
#include "text/heading.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

class TraceTable final : public TraceReader {
 public:
  TraceTable(const text::Input& input, const Settings& settings)
      : settings_(settings), shape_(find_shape(input, settings)), reader_(input) {
    adopt_layout();
  }

  bool next(Row& row) override {
    if (blocks_left_ > 0) {
      --blocks_left_;
      row = {.id = {}, .number = ++block_};
      return true;
    }
    while (reader_.next()) {
      if (reader_.line_number() <= shape_.header_line || pass_over()) continue;
      has_begun_ = true;
      std::vector<std::string_view>& cells = reader_.split(shape_.delimiter, shape_.is_log);
      if (shape_.header_line > 0 && std::ranges::equal(cells, layout_.names)) {  // Files were joined here.
        ++repeated_headers_;
        continue;
      }
      try {
        fit_to_width(cells);
        cells_ = cells;
        fill(row);
        return true;
      } catch (const InputError& error) {
        fail(error.what());
      }
    }
    return false;
  }

  [[nodiscard]] std::string place() const override { return reader_.place(); }
  [[nodiscard]] double share_read() const override { return reader_.share_read(); }
  [[nodiscard]] TraceColumns columns() const override { return layout_.describe(); }
  [[nodiscard]] std::vector<std::string> notes() const override {
    std::vector<std::string> notes;
    if (shape_.has_title) notes.push_back(text::title_note(shape_.header_line));
    for (const auto& [rows, what] :
         {std::pair<std::uint64_t, std::string>{reader_.long_rows(), "had a line break within quotes"},
          {late_comments_, "began with '#', and got passed over"},
          {repeated_headers_, "repeated the header, and got passed over"},
          {checkpoints_, "had only a '*', which marks a checkpoint; --set trace.format=list makes it an id"},
          {queries_, "had a query, which is not part of the id"},
          {unknown_operations_,
           "had an unknown operation, such as " + text::quote(unknown_operation_) + ", taken for a read"}}) {
      if (rows > 0) notes.push_back(text::counted(rows, "row") + " of the trace " + what);
    }
    return notes;
  }

 private:
  static constexpr std::uint64_t most_in_a_row = 1'000'000;  ///< Requests.

  [[nodiscard]] bool is(std::string_view format) const { return shape_.format->key == format; }

  void adopt_layout() {
    const text::Heading time(layout_.name_of(layout_.time), text::time_unit);
    time_unit_ = time.unit ? *time.unit / 1e9 : shape_.format->time_unit;
    unknown_time_unit_ = time.unknown_unit;
    const text::Heading size(layout_.name_of(layout_.size), text::size_unit);
    size_unit_ = size.unit.value_or(1);
    if (!size.unknown_unit.empty() && !settings_.object_packets)
      throw InputError(fmt::format(
          "{}: the sizes have the unknown unit {}; write B, kB, KiB, MB or MiB, or --set trace.size_column=none",
          reader_.name(), text::quote(size.unknown_unit)));
    // Strictly these are bits, but people write them for bytes too. In size_mb the case says nothing.
    if (std::ranges::count(text::words("Kb Mb Gb Kib Mib Gib"), size.unit_text) > 0 && !settings_.object_packets)
      throw InputError(fmt::format("{}: the sizes' unit {} could be bits or bytes; write it as in MB or Mbit",
                                   reader_.name(), text::quote(size.unit_text)));
  }

  /// A column that was chosen by its number must keep its meaning under other names.
  void check_numbered_columns(const Cells& names) const {
    for (const char* key : {"trace.id_column", "trace.size_column", "trace.time_column", "trace.client_column"}) {
      const std::optional<double> number = text::as_number(settings_.get(key));
      if (!number) continue;
      const auto column = static_cast<std::size_t>(*number) - 1;
      const std::string_view name = layout_.name_of(column);
      if (column >= names.size() || text::lower(names[column]) != text::lower(name))
        fail(fmt::format("column {} is no longer {}; choose it by name, with --set {}={}", column + 1,
                         text::quote(name), key, text::printable(name)));
    }
  }

  /// Whether the present line is no row.
  bool pass_over() {
    if (shape_.has_checkpoints && text::trim(reader_.line()) == "*") return ++checkpoints_ > 0;
    if (!reader_.is_skipped()) return false;
    if (!is("w3c")) {
      late_comments_ += has_begun_ && reader_.is_comment() ? 1 : 0;
    } else if (const Cells names = w3c_fields(reader_.line()); has_begun_ && !names.empty()) {
      // A server that restarts names its fields again, and they can differ.
      check_numbered_columns(names);
      layout_ = layout_by_names(layout_.format, names, {});
      shape_.width = names.size();
      layout_.choose(settings_, shape_.width, reader_.name());
      if (!layout_.id) fail("none of these fields holds the object ids");
      adopt_layout();
    }
    return true;
  }

  void fit_to_width(std::vector<std::string_view>& cells) const {
    using Surplus = TableFormat::Surplus;
    const std::size_t width = shape_.width;
    if (cells.size() > width && shape_.surplus == Surplus::further_columns) cells.resize(width);
    if (cells.size() > width && shape_.surplus == Surplus::part_of_id && !reader_.line().starts_with('"')) {
      const auto first = cells.begin() + (is("twitter") ? 1 : 2);
      const auto last = first + static_cast<std::ptrdiff_t>(cells.size() - width);
      *first = {first->begin(), last->end()};
      cells.erase(first + 1, last + 1);
    }
    if (cells.size() > width ||
        cells.size() <= std::max(layout_.id, settings_.object_packets ? Column() : layout_.size) ||
        (shape_.delimiter == ' ' && cells.size() != width))
      throw InputError(fmt::format("the row has {}, but {} has {}", text::counted(cells.size(), "column"),
                                   layout_.names.empty() ? "the first" : "the trace", width));
  }

  [[nodiscard]] std::string_view cell(Column column) const {
    return column && *column < cells_.size() ? cells_[*column] : std::string_view{};
  }

  void fill(Row& row) {
    row = {.id = cell(layout_.id),
           .user = cell(layout_.user),
           .status = cell(layout_.status),
           .method = cell(layout_.method)};
    if (row.id.empty()) throw InputError("the row has no object id");
    if (layout_.device) {
      id_.clear();
      if (layout_.host) id_.append(cell(layout_.host)).append(" ");
      row.id = id_.append(cell(layout_.device)).append(" ").append(row.id);
    }
    if (layout_.size && !settings_.object_packets) {
      row.bytes = bytes_in(layout_.size);
      row.is_part = !row.bytes && layout_.part_size;
      if (row.is_part) row.bytes = bytes_in(layout_.part_size);
    }
    if (layout_.time) row.seconds = seconds();
    if (layout_.repeats) row.repeats = text::parse_count(cell(layout_.repeats), 0, most_in_a_row);
    if (layout_.operation) row.changes_object = changes_object(cell(layout_.operation));
    queries_ += layout_.query && cell(layout_.query) != "-" ? 1 : 0;
    if (is_disksim_)
      row.changes_object = text::parse_count(cells_.back(), 0, 255) % 2 == 0;  // Its lowest bit means a read.
    if (is_arc_) {
      block_ = text::parse_count(cell(0), 0, INT64_MAX);
      blocks_left_ = text::parse_count(cell(1), 1, most_in_a_row) - 1;
    }
  }

  [[nodiscard]] std::optional<double> bytes_in(Column column) const {
    const std::string_view size = cell(column);
    if (size == "-" || text::as_number(size) == -1) return std::nullopt;
    if (size_unit_ == 1) text::refuse_point_for_thousands(size);
    return size_unit_ * text::parse_number(size, 0);
  }

  [[nodiscard]] std::optional<double> seconds() const {
    const std::string_view time = cell(layout_.time);
    if (const std::optional<double> number = text::as_number(time)) {
      if (!unknown_time_unit_.empty())
        throw InputError(
            fmt::format("the times have the unknown unit {}; write s, ms, us or ns, or --set trace.time_column=none",
                        text::quote(unknown_time_unit_)));
      // Where commas divide the cells, one within a number is more likely for thousands.
      return time_unit_ *
             (shape_.delimiter == ',' && time.find(',') < time.size() ? text::parse_number(time) : *number);
    }
    const std::optional<double> whole = text::as_date(time);
    return whole || !layout_.date ? whole : text::as_date(fmt::format("{} {}", cell(layout_.date), time));
  }

  bool changes_object(std::string_view operation) {
    const std::optional<bool> reads = is_read(operation);
    if (!reads && is("twitter")) throw InputError(text::quote(operation) + " is no operation of Twitter's traces");
    if (!reads && unknown_operations_++ == 0) unknown_operation_ = operation;
    return reads == false;
  }

  const Settings& settings_;
  TableShape shape_;
  ColumnLayout& layout_ = shape_.layout;
  CellReader reader_;
  bool is_arc_ = is("arc");
  bool is_disksim_ = is("disksim");
  double time_unit_ = 1;
  double size_unit_ = 1;
  std::string unknown_time_unit_;

  std::span<const std::string_view> cells_;
  std::string id_;  ///< If it is not simply a cell.
  std::uint64_t block_ = 0;
  std::uint64_t blocks_left_ = 0;  ///< Of the present row of ARC's.
  bool has_begun_ = false;

  std::uint64_t late_comments_ = 0;
  std::uint64_t repeated_headers_ = 0;
  std::uint64_t checkpoints_ = 0;
  std::uint64_t queries_ = 0;
  std::uint64_t unknown_operations_ = 0;
  std::string unknown_operation_;
};

}  // namespace

std::unique_ptr<TraceReader> open_trace_table(const text::Input& input, const Settings& settings) {
  return std::make_unique<TraceTable>(input, settings);
}

}  // namespace popnetcod::formats
