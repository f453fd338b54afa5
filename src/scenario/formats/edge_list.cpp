// A plain edge list: two nodes on each row, then a rate, a delay and a metric in any order, each known by its
// unit. A CSV header can name the columns instead.
#include <fmt/core.h>

#include <algorithm>

#include "scenario/formats/topology_builder.hpp"
#include "scenario/formats/topology_file.hpp"
#include "text/csv.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

using Ends = std::pair<std::size_t, std::size_t>;

/// The columns of the two nodes, if this row is a header. "src dst" alone is a link.
std::optional<Ends> header_ends(std::span<const std::string> cells) {
  const bool has_digit = std::ranges::any_of(
      cells, [](const std::string& cell) { return cell.find_first_of("0123456789") != std::string::npos; });
  const auto from = text::find_column(cells, {"source", "from", cells.size() > 2 ? "src" : "from"});
  const auto to = text::find_column(cells, {"target", "to", "destination", cells.size() > 2 ? "dst" : "to"});
  return from && to && !has_digit ? std::optional(Ends{*from, *to}) : std::nullopt;
}

class EdgeListReader {
 public:
  /// Rows above a header are its title.
  explicit EdgeListReader(text::LineReader& reader) {
    constexpr std::size_t longest_title = 10;
    while (reader.line_number() < longest_title && reader.next()) {
      const std::string_view line = reader.line();
      if (std::ranges::count(line, '"') % 2 != 0) continue;
      header_ = cells_of(line);
      if (const std::optional<Ends> ends = header_ends(header_)) {
        ends_ = *ends;
        return;
      }
    }
    header_.clear();
    reader.rewind(text::LineReader::Limits{}.line);
  }

  void read(std::string_view line) {
    const std::vector<std::string> cells = cells_of(line);
    if (cells.empty()) return;
    if (cells.size() <= std::max(ends_.first, ends_.second))
      throw InputError("this is no topology format that popnetcod knows: as an edge list, each row needs two nodes");
    Topology::Link link{builder_.find_or_declare(cells[ends_.first]), builder_.find_or_declare(cells[ends_.second])};
    std::string seen;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (i == ends_.first || i == ends_.second) continue;
      if (cells[i].empty() || cells[i] == "{}") continue;  // networkx writes {} for no attributes.
      const char kind = read_value(cells[i], i < header_.size() ? text::lower(header_[i]) : "", link);
      if (kind != 0 && seen.find(kind) != std::string::npos)
        throw InputError(
            fmt::format("{} repeats a kind of value; a row has at most a rate and a delay, with units, and a metric",
                        text::quote(cells[i])));
      seen.push_back(kind);
    }
    builder_.connect(link);
  }

  Topology finish() { return builder_.finish(); }

 private:
  static std::vector<std::string> cells_of(std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty() || words[0].starts_with('%')) return {};
    line = {line.begin(), words.back().end()};
    const char delimiter = text::guess_delimiter(line);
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

  /// Returns 'r', 'd' or 'm' for what the value was, or 0 if it is not used.
  char read_value(const std::string& value, const std::string& column, Topology::Link& link) {
    const auto column_is = [&](std::initializer_list<const char*> names) {
      return std::ranges::any_of(names, [&](const char* name) { return column.starts_with(name); });
    };
    const bool has_quantity = column_is({"rate", "bandwidth", "capacity", "delay", "latency"});
    if (!column.empty() && !has_quantity && !column_is({"weight", "metric", "cost"})) {
      builder_.note(fmt::format("the column {} is ignored", text::quote(column)));
      return 0;
    }
    if (text::as_number(value)) {
      if (has_quantity)
        throw InputError(fmt::format("the {} {} needs a unit, as in 20Mbps or 2ms", column, text::quote(value)));
      builder_.note("read numbers without a unit as routing metrics");
      link.metric = parse_metric(value);
      return 'm';
    }
    if (value.find_first_of("0123456789") > 1)
      throw InputError(fmt::format(
          "this is no topology format that popnetcod knows: in an edge list, {} must be a rate, a delay or a metric",
          text::quote(value)));
    if (value.find_first_of("bB") != std::string::npos) {
      link.rate = text::parse_rate(value);
      return 'r';
    }
    link.delay = parse_delay(value, {});
    return 'd';
  }

  TopologyBuilder builder_{"edge list", TopologyBuilder::Repeats::same_link};
  std::vector<std::string> header_;
  Ends ends_{0, 1};
};

}  // namespace

Topology read_edge_list(text::LineReader& reader) {
  EdgeListReader list(reader);
  reader.for_each_line([&](std::string_view line) { list.read(line); });
  return list.finish();
}

}  // namespace popnetcod::scenario
