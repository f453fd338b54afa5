#include "text/csv.hpp"

#include <algorithm>

#include "popnetcod/error.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::text {
namespace {

/// An apostrophe counts too, so that the guard can be undone.
bool needs_guard(std::string_view cell) { return cell.find_first_of("=+-@'") == 0 && !as_number(cell); }

/// Takes a quoted cell off the front of `line`.
std::string take_quoted(std::string_view& line) {
  std::string cell;
  for (;;) {
    const std::size_t end = line.find('"', 1);
    if (end == std::string_view::npos) throw InputError("a quote is not closed");
    cell.append(line.substr(1, end - 1));
    line.remove_prefix(end + 1);
    if (!line.starts_with('"')) return cell;
    cell.push_back('"');
  }
}

}  // namespace

bool has_unquoted(std::string_view line, char wanted) {
  bool in_quotes = false;
  return std::ranges::any_of(trim(line), [&](char c) {
    in_quotes = in_quotes != (c == '"');
    return !in_quotes && c == wanted;
  });
}

char guess_delimiter(std::string_view line) {
  const auto delimiters = {'\t', ';', '|', ','};
  const auto* const found = std::ranges::find_if(delimiters, [&](char c) { return has_unquoted(line, c); });
  return found == delimiters.end() ? ' ' : *found;
}

bool ends_in_quotes(std::string_view line, char delimiter, bool starts_in_quotes) {
  bool in_quotes = starts_in_quotes;
  bool may_open = true;  // Only at a cell's start, or as the second of a doubled quote.
  for (const char c : line) {
    if (c == '"' && (in_quotes || may_open)) {
      in_quotes = !in_quotes;
      may_open = true;
    } else {
      may_open = c == delimiter || (may_open && (c == ' ' || c == '\t'));
    }
  }
  return in_quotes;
}

std::vector<std::string> split_cells(std::string_view line, char delimiter) {
  std::vector<std::string> cells;
  for (std::size_t end = 0; end != std::string_view::npos; line.remove_prefix(end + 1)) {
    line.remove_prefix(std::min(line.find_first_not_of(delimiter == '\t' ? " " : " \t"), line.size()));
    std::string cell = line.starts_with('"') ? take_quoted(line) : "";
    end = delimiter == ' ' ? line.find_first_of(" \t") : line.find(delimiter);
    cells.emplace_back(trim(cell.append(line.substr(0, end))));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

std::optional<std::size_t> find_column(std::span<const std::string> header,
                                       std::initializer_list<std::string_view> names) {
  const auto plain = [](std::string_view cell) {
    std::string name = lower(cell);
    std::erase_if(name, [](char c) { return c == '_' || c == '-' || c == ' ' || c == '#'; });
    return name;
  };
  for (const std::string_view name : names) {
    if (const auto found = std::ranges::find(header, plain(name), plain); found != header.end())
      return found - header.begin();
  }
  return std::nullopt;
}

bool has_number(std::span<const std::string> cells) {
  return std::ranges::any_of(cells, [](const std::string& cell) { return as_number(cell).has_value(); });
}

std::string title_note(std::uint64_t first_line_read) {
  return "took the text above line " + std::to_string(first_line_read) + " for a title, and passed over it";
}

std::string csv_row(std::span<const std::string> cells) {
  std::string row;
  for (const std::string& raw : cells) {
    if (&raw != cells.data()) row.push_back(',');
    const std::string cell = (needs_guard(trim(raw)) ? "'" : "") + printable(raw);
    if (cell.find_first_of(",;\"") == std::string::npos) {
      row.append(cell);
      continue;
    }
    row.push_back('"');
    for (const char c : cell) row.append(c == '"' ? 2 : 1, c);
    row.push_back('"');
  }
  return row + '\n';
}

std::vector<std::string> parse_csv_row(std::string_view line) {
  std::vector<std::string> cells = split_cells(line, ',');
  for (std::string& cell : cells) cell.erase(0, cell.starts_with('\'') ? 1 : 0);
  return cells;
}

}  // namespace popnetcod::text
