#include "formats/trace/table_formats.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "text/csv.hpp"
#include "text/dates.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Surplus = TableFormat::Surplus;

constexpr auto table_formats = std::to_array<TableFormat>({
    {"table", "table"},
    {"list", "list of ids", "id", '\n'},
    {"lirs", "list of ids", "id", '\n'},
    {"webcachesim", "time, id, size", "time,id,size", 0, Surplus::further_columns},
    {"arc", "ARC", "block id,blocks,unused,request"},
    {"disksim", "DiskSim", "time (ms),device,lbn,size (sectors),flags"},
    {"msr", "MSR Cambridge", "time,host,disk,op,offset,size,response time", 0, Surplus::error, 1e-7},
    {"twitter", "Twitter", "time,key,key size,value size,client,operation,TTL", ',', Surplus::part_of_id},
    {"meta-kv", "Meta key-value", "key,op,size,op_count,key_size"},
    {"meta-cdn", "Meta CDN", "timestamp,cacheKey,OpType,objectSize,responseSize", 0, Surplus::further_columns, 1e-3},
    {"wikimedia-text", "Wikimedia", "relative_unix,hashed_host_path_query,response_size,time_firstbyte"},
    {"wikimedia-upload", "Wikimedia", "relative_unix,hashed_path_query,image_type,response_size,time_firstbyte"},
    {"wikibench", "WikiBench", "counter,time,URL,flag", ' ', Surplus::part_of_id},
    {"squid", "Squid log", "time,elapsed,client,status,size,method,URL", ' ', Surplus::further_columns},
    {"w3c", "W3C log", "", ' '},
});

bool is_numeral(std::string_view cell) { return text::as_number(cell).has_value(); }

bool is_twitter_line(const std::string& line) {
  const Cells cells = text::split(line, ',');
  return cells.size() >= 7 && is_numeral(cells[0]) && is_read(cells[cells.size() - 2]).has_value() &&
         text::as_count(cells[cells.size() - 4]) && text::as_count(cells[cells.size() - 5]);
}

bool is_squid_line(const std::string& line) {
  const auto words = text::words(line);
  return words.size() >= 10 && is_numeral(words[0]) && words[3].find('/') != std::string::npos && is_numeral(words[4]);
}

bool is_wikibench_line(const std::string& line) {
  const auto words = text::words(line);
  return words.size() >= 3 && text::as_count(words[0]) && is_numeral(words[1]) &&
         words[2].find("://") != std::string::npos &&
         (words.size() == 3 || words.back() == "-" || words.back() == "save");
}

bool are_all_numbers(std::span<const Cells> rows, std::size_t width) {
  return std::ranges::all_of(
      rows, [&](const Cells& row) { return row.size() == width && std::ranges::all_of(row, is_numeral); });
}

bool could_be_arc(std::span<const Cells> rows) {
  return are_all_numbers(rows, 4) && std::ranges::all_of(rows, [](const Cells& row) { return row[2] == "0"; });
}

bool counts_rows_in_last_column(std::span<const Cells> rows) {
  return rows.size() > 1 && std::ranges::adjacent_find(rows, [](const Cells& row, const Cells& next) {
                              return text::as_number(row.back()).value_or(0) + 1 != text::as_number(next.back());
                            }) == rows.end();
}

/// Most often an id comes back with the size that it had. A device or a user comes back with something else.
bool has_ids_with_sizes(std::span<const Cells> rows) {
  std::map<std::string_view, std::string_view> sizes;
  std::size_t repeats = 0;
  std::size_t changes = 0;
  for (const Cells& row : rows) {
    if (row.size() < 3 || row[2] == "0") continue;
    const auto [known, is_new] = sizes.try_emplace(row[1], row[2]);
    repeats += is_new ? 0 : 1;
    changes += std::exchange(known->second, row[2]) == row[2] ? 0 : 1;
  }
  return !sizes.empty() && (changes < 2 || 2 * changes <= repeats);
}

}  // namespace

const TableFormat& table_format(std::string_view key) {
  const auto* const found = std::ranges::find(table_formats, key, &TableFormat::key);
  return found == table_formats.end() ? table_formats[0] : *found;
}

const TableFormat* format_by_lines(std::span<const std::string> lines) {
  for (const auto& [key, fits] :
       {std::pair{"twitter", &is_twitter_line}, {"squid", &is_squid_line}, {"wikibench", &is_wikibench_line}}) {
    if (fits(lines[0]) && 2 * std::ranges::count_if(lines, fits) >= std::ssize(lines)) return &table_format(key);
  }
  return nullptr;
}

const TableFormat* format_by_header(const Cells& names) {
  for (const char* key : {"meta-kv", "meta-cdn", "wikimedia-text", "wikimedia-upload"}) {
    const auto is_there = [&](const std::string& name) { return text::find_column(names, {name}).has_value(); };
    if (std::ranges::all_of(text::split(table_format(key).columns, ','), is_there)) return &table_format(key);
  }
  return nullptr;
}

const TableFormat* format_by_values(char delimiter, std::span<const Cells> rows, bool has_ids_second) {
  const Cells& first = rows[0];
  if (first.size() == 1) return &table_format("list");
  if (first.size() < 3 || !is_numeral(first[2])) return nullptr;
  if (first.size() == 7 && is_numeral(first[0]) && is_read(first[3]).has_value()) return &table_format("msr");
  if (could_be_arc(rows) && !has_ids_second) return counts_rows_in_last_column(rows) ? &table_format("arc") : nullptr;
  const auto time_of = [](const Cells& row) { return text::as_number(row[0]); };
  const bool fits = first.size() == 3 ? has_ids_second || is_numeral(first[0]) || text::as_date(first[0])
                                      : (delimiter == ' ' || delimiter == '\t') && is_numeral(first[0]) &&
                                            is_numeral(first[1]) && std::ranges::is_sorted(rows, {}, time_of);
  return fits && (has_ids_second || has_ids_with_sizes(rows)) ? &table_format("webcachesim") : nullptr;
}

std::string advice_on_columns(std::span<const Cells> rows) {
  const std::string by_column = "name it with --set trace.id_column=N, and any sizes with --set trace.size_column=N";
  if (could_be_arc(rows))
    return "if a row is a first block and a count of blocks, as in ARC's traces, --set trace.format=arc; otherwise " +
           by_column;
  if (are_all_numbers(rows, 5))
    return "if a row is time, device, sector, length and flags, --set trace.format=disksim; otherwise " + by_column;
  return by_column + "; or name the format with --set trace.format=NAME";
}

}  // namespace popnetcod::formats
