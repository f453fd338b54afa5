#include "formats/trace/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "text/csv.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using text::find_column;

Cells column_of(std::span<const Cells> rows, std::size_t column) {
  Cells cells;
  for (const Cells& row : rows) cells.push_back(column < row.size() ? row[column] : "");
  return cells;
}

bool are_numbers(const Cells& cells) {
  return std::ranges::all_of(cells, [](const std::string& cell) { return text::as_number(cell).has_value(); });
}

bool never_falls(const Cells& cells) {
  return are_numbers(cells) && std::ranges::is_sorted(cells, {}, text::as_number);
}

bool repeats(const Cells& cells) { return std::set(cells.begin(), cells.end()).size() < cells.size(); }

Column find_id(const Cells& names, std::span<const Cells> rows) {
  const Column named = find_column(
      names, {"objid",      "objectid",   "contentid",   "key",       "lbn",       "object",    "content",
              "url",        "videoid",    "itemid",      "fileid",    "movieid",   "pageid",    "docid",
              "documentid", "blockid",    "chunkid",     "segmentid", "productid", "trackid",   "songid",
              "resourceid", "objectname", "contentname", "filename",  "uri",       "csuristem", "path",
              "name",       "obj",        "item",        "video",     "file",      "page",      "resource"});
  const Column plain = find_column(names, {"id"});
  if (!named || !plain) return named ? named : plain;
  // A bare `id` beside another candidate often only numbers the rows.
  const Cells ids = column_of(rows, *plain);
  const bool numbers_rows = ids.size() > 1 && !repeats(ids) && (never_falls(ids) || repeats(column_of(rows, *named)));
  return numbers_rows || find_column(names, {"objid", "objectid", "contentid"}) ? named : plain;
}

}  // namespace

std::optional<bool> is_read(std::string_view operation) {
  const std::string word = text::lower(operation);
  if (word == "get" || word == "gets") return true;
  const auto writes = {"set", "add", "replace", "cas", "append", "prepend", "delete", "incr", "decr"};
  return std::ranges::count(writes, word) > 0 ? std::optional(false) : std::nullopt;
}

ColumnLayout layout_by_names(std::string format, Cells names, std::span<const Cells> rows) {
  return {.format = std::move(format),
          .names = names,
          .id = names.size() == 1 ? 0 : find_id(names, rows),
          .size = find_column(names, {"objsize", "objectsize", "size", "bytes", "sizebytes", "filesize", "contentsize",
                                      "valuesize", "scbytes"}),
          .time = find_column(names, {"time", "timestamp", "ts", "clocktime", "datetime", "seconds", "times", "timems",
                                      "timestampms", "timeus", "timestampus", "timens", "timestampns", "date"}),
          .user = find_column(names, {"userid", "user", "clientid", "client", "clientip", "cip", "ip", "host"}),
          .operation = find_column(names, {"op", "operation"})};
}

ColumnLayout layout_by_values(char delimiter, std::span<const Cells> rows) {
  const std::size_t width = rows[0].size();
  const auto numeric = [&](std::size_t column) { return are_numbers(column_of(rows, column)); };
  const auto is_url = [&](std::size_t column) { return rows[0][column].find("://") != std::string::npos; };
  const bool by_blanks = delimiter == ' ' || delimiter == '\t';
  if (width == 1) return {.format = "list of ids", .id = 0};
  if (width >= 7 && text::as_number(rows[0][0]) && is_read(rows[0][width - 2]).has_value())
    return {"Twitter", {"time", "key", "key size", "value size", "client", "operation", "TTL"}, 1, 3, 0, 4, 5};
  if (by_blanks && width >= 10 && numeric(0) && rows[0][3].find('/') != std::string::npos && numeric(4))
    return {"Squid log", {"time", "elapsed", "client", "result", "size", "method", "URL"}, 6, 4, 0, 2};
  if (by_blanks && (width == 3 || width == 4) && numeric(1) && is_url(2))
    return {.format = "WikiBench", .id = 2, .time = 1};
  if (width == 3) return {.format = "time, id, size", .id = 1, .size = 2, .time = 0};
  if (by_blanks && width > 3 && never_falls(column_of(rows, 0)) && numeric(1) && numeric(2))
    return {.format = "LRB", .id = 1, .size = 2, .time = 0};
  return {.format = "table"};
}

void ColumnLayout::choose(const Settings& settings, std::size_t width, const std::string& file) {
  const auto chosen = [&](std::string_view key) {
    const std::string& column = settings.get(key);
    return text::at(settings.place(key), [&]() -> Column {
      if (text::as_number(column)) return text::parse_count(column, 1, width) - 1;
      if (const Column found = find_column(names, {column})) return found;
      if (text::lower(column) == "none") return std::nullopt;
      if (names.empty()) throw InputError(fmt::format("{} has no header, so give the column's number", file));
      throw InputError(text::unknown("column", column, names));
    });
  };
  if (settings.id_column) {
    const Column own = chosen("trace.id_column");
    if (own != id && names.empty()) *this = {.format = "table"};  // The guess was wrong, so the rest of it is too.
    id = own;
  }
  if (settings.size_column) size = chosen("trace.size_column");
  if (settings.time_column) time = chosen("trace.time_column");
  if (!settings.client_column.empty()) user = chosen("trace.client_column");
  if (!id) {
    throw InputError(fmt::format(
        "{}: cannot tell which of the {} columns holds the object ids; name it with --set trace.id_column=N, and any "
        "sizes with --set trace.size_column=N",
        file, width));
  }
}

TraceColumns ColumnLayout::describe() const {
  const auto place = [&](Column column) -> std::string {
    if (!column) return "";
    return fmt::format("column {}{}", *column + 1,
                       *column < names.size() ? " (" + text::quote(names[*column]) + ")" : "");
  };
  return {format, place(id), place(size), place(time), place(user)};
}

}  // namespace popnetcod::formats
