// A plain edge list: two nodes on each row, then a rate, a delay and a metric in any order, each known by its
// unit. A CSV header can name the columns instead.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/csv.hpp"
#include "text/heading.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Ends = std::pair<std::size_t, std::size_t>;

struct Value {
  std::string column;  ///< Empty if it has no name.
  std::string text;
};

/// The columns of the two nodes, if this row is a header. "src dst" alone is a link.
std::optional<Ends> header_ends(std::span<const std::string> cells) {
  const bool has_digit = std::ranges::any_of(
      cells, [](const std::string& cell) { return cell.find_first_of("0123456789") != std::string::npos; });
  const auto from = text::find_column(cells, {"source", "from", cells.size() > 2 ? "src" : "from"});
  const auto to = text::find_column(cells, {"target", "to", "destination", cells.size() > 2 ? "dst" : "to"});
  return from && to && !has_digit ? std::optional(Ends{*from, *to}) : std::nullopt;
}

bool looks_like_value(std::string_view word) { return word.find_first_of("0123456789") <= 1; }

/// networkx ends each row with a Python dict: {'weight': 3, 'delay': '2ms'}. Takes it off the line.
std::vector<Value> take_attributes(std::string_view& line) {
  const std::size_t opening = line.find('{');
  if (opening == 0 || opening == std::string_view::npos || !line.ends_with('}')) return {};
  std::string dict(line.substr(opening + 1, line.size() - opening - 2));
  line = text::trim(line.substr(0, opening));
  std::ranges::replace(dict, '\'', '"');
  std::vector<Value> values;
  for (const std::string& item : text::split(dict, ',')) {
    if (item.empty()) continue;
    const std::vector<std::string> sides = text::split_cells(item, ':');
    if (sides.size() != 2 || sides[0].empty())
      throw InputError(fmt::format("{} is not an attribute such as 'delay': '2ms'", text::quote(item)));
    values.push_back({sides[0], sides[1]});
  }
  return values;
}

/// Empty for a comment.
std::string_view without_comment(std::string_view line) {
  const std::vector<std::string_view> words = words_before_comment(line);
  if (words.empty() || words[0].starts_with('%')) return {};
  return {line.begin(), words.back().end()};
}

class EdgeListReader {
 public:
  /// Looks for a header among the first rows. Those above it are its title.
  explicit EdgeListReader(text::LineReader& reader) {
    constexpr std::size_t longest_title = 10;
    for (bool has_title = false; reader.line_number() < longest_title && reader.next();) {
      const std::string_view line = without_comment(reader.line());
      if (line.empty()) continue;
      const std::vector<std::string_view> words = text::words(line);
      const bool has_tabs = text::guess_delimiter(line) == '\t';
      if (words.size() > 2 && has_tabs && !looks_like_value(words[2]) && !words[2].starts_with('{')) by_tabs_ = true;
      header_.clear();
      if (std::ranges::count(line, '"') % 2 == 0) {
        const bool has_unnamed_column = line.starts_with('\t') && header_ends(text::split_cells(line, '\t'));
        header_ = has_unnamed_column ? text::split_cells(line, '\t') : cells_of(line);
      }
      if (const std::optional<Ends> ends = header_ends(header_)) {
        ends_ = *ends;
        by_tabs_ = has_tabs;
        by_semicolons_ = text::guess_delimiter(line) == ';';
        if (has_title) builder_.note(text::title_note(reader.line_number()));
        return;
      }
      if (!has_title) first_row_ = header_;
      has_title = true;
    }
    header_.clear();
    reader.rewind();
  }

  void read(std::string_view line) {
    line = without_comment(line);
    std::vector<Value> values = take_attributes(line);
    const std::vector<std::string> cells = cells_of(line);
    if (cells.empty()) return;
    if (cells.size() <= std::max(ends_.first, ends_.second) && !header_.empty())
      throw InputError(
          fmt::format("the row lacks the column {}", text::quote(header_[std::max(ends_.first, ends_.second)])));
    if (header_.empty() && rows_ == 0) refuse_half_a_header(cells);
    if (cells.size() <= std::max(ends_.first, ends_.second))
      throw InputError("this is no topology format that popnetcod knows: as an edge list, each row needs two nodes");
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i == ends_.first || i == ends_.second || cells[i].empty()) continue;
      if (i < std::min(ends_.first, ends_.second) && header_[i].empty()) {  // As pandas and R write it.
        builder_.note("the unnamed column before the nodes is taken for the rows' numbers, and ignored");
      } else {
        values.push_back({i < header_.size() ? header_[i] : "", cells[i]});
      }
    }
    Topology::Link link{builder_.find_or_declare(cells[ends_.first]), builder_.find_or_declare(cells[ends_.second])};
    std::set<Kind> seen;
    for (const auto& [column, value] : values) {
      if (const Kind kind = read_value(value, column, link); kind != Kind::unused && !seen.insert(kind).second)
        throw InputError(
            fmt::format("{} repeats a kind of value; a row has at most a rate and a delay, with units, and a metric",
                        text::quote(value)));
    }
    builder_.connect(link);
    short_rows_ += cells.size() == 2 ? 1 : 0;
    if (rows_++ == 0) return;
    self_loops_ += link.a == link.b ? 1 : 0;
    for (const NodeId end : {link.a, link.b}) first_ends_recur_ |= index(end) < 2 ? 1U << index(end) : 0;
  }

  /// Any file falls back on this format, so what was read must look like a network.
  Topology finish(const std::string& file) {
    Topology topology = builder_.finish();
    const auto refuse = [&](const std::string& cause) {
      throw InputError(
          fmt::format("{}: this is no topology format that popnetcod knows: as an edge list, {}", file, cause));
    };
    if (header_.empty() && rows_ > 2 && first_row_.size() >= 2) {
      const auto is_number = [](const Topology::Node& node) { return text::as_count(node.name).has_value(); };
      if (std::ranges::count_if(topology.nodes, std::not_fn(is_number)) == 2 && !is_number(topology.nodes[0]) &&
          !is_number(topology.nodes[1]) && first_ends_recur_ == 0)
        refuse("its first row looks like a header, but lacks the columns 'source' and 'target'");
      const bool counts_rows =
          text::as_count(first_row_[1]) == rows_ - 1 && text::as_count(first_row_[0]) >= topology.nodes.size() - 2;
      if (counts_rows && first_row_.size() == 2 && (first_ends_recur_ != 3 || short_rows_ == 1))
        refuse("its first row looks like the numbers of nodes and links; put a '#' before it");
    }
    if (rows_ > 3 && 2 * self_loops_ > rows_) refuse("most of its rows join a node to itself");
    if (rows_ >= 10 && 2 * topology.nodes.size() > 3 * rows_) refuse("its rows have hardly a node in common");
    return topology;
  }

 private:
  enum class Kind : std::uint8_t { unused, rate, delay, metric, loss, queue };

  /// A first row of several plain words is no link, so it was meant as a header.
  static void refuse_half_a_header(std::span<const std::string> cells) {
    if (cells.size() < 3 || std::ranges::any_of(cells.subspan(2), looks_like_value)) return;
    const bool has_source = text::find_column(cells, {"source", "from", "src"}).has_value();
    const bool has_target = text::find_column(cells, {"target", "to", "destination", "dst"}).has_value();
    throw InputError(fmt::format(
        "this is no topology format that popnetcod knows: as the header of an edge list, it lacks the column {}",
        has_source ? "'target'" : (has_target ? "'source'" : "'source' and the column 'target'")));
  }

  [[nodiscard]] std::vector<std::string> cells_of(std::string_view line) const {
    const std::vector<std::string_view> words = text::words(line);
    if (words.empty()) return {};
    const char delimiter = text::guess_delimiter(line);
    if (by_tabs_ && delimiter == '\t') {
      std::vector<std::string> cells = text::split_cells(line, '\t');
      // Otherwise the tabs only align the columns.
      const auto has = [&](std::size_t i) { return i < cells.size() && !cells[i].empty(); };
      if (has(ends_.first) && has(ends_.second) && (header_.empty() || cells.size() <= header_.size())) return cells;
    }
    const auto follows_digit = [&](std::size_t i) { return i > 0 && line[i - 1] >= '0' && line[i - 1] <= '9'; };
    const std::size_t comma = line.find(',');
    const bool is_decimal_comma =
        delimiter == ',' && words.size() > 2 && &line[comma] > words[2].data() && follows_digit(comma);  // "a b 1,5ms"
    const bool by_blanks =
        (delimiter == ' ' || delimiter == '\t' || is_decimal_comma) && line.find('"') == std::string_view::npos;
    if (!by_blanks) return text::split_cells(line, delimiter);
    const auto names = std::span(words).first(std::min<std::size_t>(2, words.size()));
    std::vector<std::string> cells = join_units(std::span(words).subspan(names.size()));
    cells.insert(cells.begin(), names.begin(), names.end());
    return cells;
  }

  Kind read_value(const std::string& value, const std::string& heading, Topology::Link& link) {
    const std::string column = text::lower(heading);
    const auto column_is = [&](std::initializer_list<const char*> names) {
      return std::ranges::any_of(names, [&](const char* name) { return column.starts_with(name); });
    };
    if (column == "loss") {
      link.loss = parse_loss(value);
      return Kind::loss;
    }
    if (column == "queue") {
      link.queue = parse_queue(value);
      return Kind::queue;
    }
    const bool has_quantity = column_is({"rate", "bandwidth", "capacity", "delay", "latency"});
    if (!column.empty() && !has_quantity && !column_is({"weight", "metric", "cost"})) {
      builder_.note(fmt::format("the column {} is ignored", text::quote(column)));
      return Kind::unused;
    }
    if (text::as_number(value)) {
      const text::Heading named(heading, column_is({"delay", "latency"}) ? text::time_unit : text::rate_unit);
      if (named.unit && by_semicolons_) text::refuse_point_for_thousands(value);
      if (has_quantity && named.unit) return read_value(value + std::string(named.unit_text), heading, link);
      if (has_quantity)
        throw InputError(fmt::format("the {} {} needs a unit, as in 20Mbps or 2ms", column, text::quote(value)));
      builder_.note("read numbers without a unit as routing metrics");
      link.metric = parse_metric(value);
      return Kind::metric;
    }
    if (!looks_like_value(value))
      throw InputError(fmt::format(
          "this is no topology format that popnetcod knows: in an edge list, {} must be a rate, a delay or a metric",
          text::quote(value)));
    if (value.ends_with('%'))
      throw InputError(text::quote(value) + " is no rate or delay; a loss needs a column or attribute named loss");
    if (value.find_first_of("bB") != std::string::npos) {
      link.rate = text::parse_rate(value);
      return Kind::rate;
    }
    link.delay = parse_delay(value, {});
    return Kind::delay;
  }

  TopologyBuilder builder_{"edge list", TopologyBuilder::Repeats::same_link};
  std::vector<std::string> header_;
  std::vector<std::string> first_row_;
  std::uint64_t rows_ = 0;
  std::uint64_t short_rows_ = 0;  ///< With the two nodes alone.
  std::uint64_t self_loops_ = 0;
  unsigned first_ends_recur_ = 0;  ///< A bit for each node of the first row that a later row has too.
  Ends ends_{0, 1};
  bool by_semicolons_ = false;  ///< Such spreadsheets write 1.500 for 1500.
  bool by_tabs_ = false;        ///< As a spreadsheet saves it: names can have blanks, and cells can be empty.
};

}  // namespace

Topology read_edge_list(text::LineReader& reader) {
  EdgeListReader list(reader);
  reader.for_each_line([&](std::string_view line) { list.read(line); });
  return list.finish(reader.name());
}

}  // namespace popnetcod::formats
