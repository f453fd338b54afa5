#include "formats/trace/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "text/csv.hpp"
#include "text/heading.hpp"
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

/// By its name with or without a unit.
Column find_measure(const Cells& names, text::Heading::UnitSize unit, std::initializer_list<std::string_view> wanted) {
  Cells bare;
  for (const std::string& name : names) {
    const text::Heading heading(name, unit);
    bare.emplace_back(find_column({&name, 1}, wanted) ? name : heading.name);
  }
  return find_column(bare, wanted);
}

Column find_id(const Cells& names, std::span<const Cells> rows) {
  const Column named = find_column(names, {"objid",
                                           "objectid",
                                           "contentid",
                                           "key",
                                           "cachekey",
                                           "hashedhostpathquery",
                                           "hashedpathquery",
                                           "lbn",
                                           "object",
                                           "content",
                                           "url",
                                           "videoid",
                                           "itemid",
                                           "fileid",
                                           "movieid",
                                           "pageid",
                                           "docid",
                                           "documentid",
                                           "blockid",
                                           "chunkid",
                                           "segmentid",
                                           "productid",
                                           "trackid",
                                           "songid",
                                           "resourceid",
                                           "objectname",
                                           "contentname",
                                           "filename",
                                           "uri",
                                           "csuristem",
                                           "csuri",
                                           "path",
                                           "name",
                                           "obj",
                                           "item",
                                           "video",
                                           "file",
                                           "page",
                                           "resource"});
  const Column plain = find_column(names, {"id"});
  if (!named || !plain) return named ? named : plain;
  // A bare `id` beside another candidate often only numbers the rows.
  const Cells ids = column_of(rows, *plain);
  const bool numbers_rows = ids.size() > 1 && !repeats(ids) && (never_falls(ids) || repeats(column_of(rows, *named)));
  return numbers_rows || find_column(names, {"objid", "objectid", "contentid"}) ? named : plain;
}

}  // namespace

std::optional<bool> is_read(std::string_view operation) {
  // Meta adds a qualifier, as in SET_LEASE and putChunk.Permanent.
  const std::string word = text::lower(operation.substr(0, operation.find_first_of("_.")));
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  if (is_among({"get", "gets", "read", "r", "getchunkdata"})) return true;
  if (is_among({"set", "add", "replace", "cas", "append", "prepend", "delete", "incr", "decr", "write", "w", "put",
                "putchunk"}))
    return false;
  return std::nullopt;
}

ColumnLayout layout_by_names(std::string format, Cells names, std::span<const Cells> rows) {
  ColumnLayout layout{
      .format = std::move(format),
      .names = names,
      .id = names.size() == 1 ? 0 : find_id(names, rows),
      .size = find_measure(names, text::size_unit,
                           {"objsize", "objectsize", "size", "bytes", "filesize", "contentsize", "valuesize", "scbytes",
                            "responsesize", "iosize"}),
      .time = find_measure(
          names, text::time_unit,
          {"time", "timestamp", "ts", "clocktime", "datetime", "seconds", "relativeunix", "optime", "date"}),
      .user = find_column(names, {"userid", "user", "clientid", "client", "clientip", "cip", "ip", "host"}),
      .operation = find_column(names, {"op", "operation", "opname", "opcode"}),
      .date = find_column(names, {"date"}),
      .repeats = find_column(names, {"opcount"}),
      .status = find_column(names, {"scstatus", "status", "statuscode", "httpstatus"}),
      .method = find_column(names, {"csmethod", "method"})};
  const Column device = find_column(names, {"device", "deviceid", "disk", "disknumber", "volumeid"});
  if (device && !layout.id) layout.id = find_column(names, {"offset"});
  if (layout.id == find_column(names, {"lbn", "offset"})) layout.device = device;
  if (layout.device) layout.host = find_column(names, {"hostname", "host"});
  if (layout.id == find_column(names, {"csuristem"})) layout.query = find_column(names, {"csuriquery"});
  if (layout.size == find_column(names, {"objectsize"})) layout.part_size = find_column(names, {"responsesize"});
  return layout;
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
    if (own != id) device = host = query = std::nullopt;
    id = own;
  }
  if (settings.size_column) size = chosen("trace.size_column");
  if (settings.time_column) time = chosen("trace.time_column");
  if (!settings.client_column.empty()) user = chosen("trace.client_column");
}

std::string_view ColumnLayout::name_of(Column column) const {
  return column && *column < names.size() ? names[*column] : std::string_view{};
}

TraceColumns ColumnLayout::describe() const {
  const auto place = [&](Column column) -> std::string {
    if (!column) return "";
    return fmt::format("column {}{}", *column + 1,
                       *column < names.size() ? " (" + text::quote(names[*column]) + ")" : "");
  };
  return {format, place(id) + (device ? " with " + place(device) : "") + (host ? " and " + place(host) : ""),
          place(size), place(time), place(user)};
}

}  // namespace popnetcod::formats
