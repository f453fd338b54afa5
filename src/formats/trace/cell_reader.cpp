#include "formats/trace/cell_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/csv.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

bool CellReader::is_comment() const { return text::trim(line()).starts_with('#'); }

bool CellReader::is_skipped() const {
  return line().find_first_not_of(" \t\f\v,;|\"") == std::string_view::npos || is_comment();
}

std::vector<std::string_view>& CellReader::split(char delimiter, bool is_log) {
  std::string_view rest = line();
  if (is_log ? rest.starts_with('"') : rest.find('"') != std::string_view::npos) {
    split_quoted(delimiter);
    return cells_;
  }
  cells_.clear();
  for (std::size_t end = 0; end != std::string_view::npos; rest.remove_prefix(end + 1)) {
    if (delimiter == ' ') rest = text::trim(rest);
    const auto* const stop =
        std::ranges::find_if(rest, [=](char c) { return c == delimiter || (delimiter == ' ' && c == '\t'); });
    end = stop == rest.end() ? std::string_view::npos : static_cast<std::size_t>(stop - rest.begin());
    cells_.push_back(text::trim(rest.substr(0, end)));
  }
  while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
  return cells_;
}

void CellReader::split_quoted(char delimiter) {
  const std::uint64_t first_line = line_number();
  std::string record(line());
  for (bool open = false; (open = text::ends_in_quotes(line(), delimiter, open));) {
    if (record.size() > longest_line || !next())
      throw InputError(fmt::format("{}:{}: a quote is not closed", name(), first_line));
    record.append("\n").append(line());
  }
  long_rows_ += line_number() > first_line ? 1 : 0;
  unquoted_ = text::at(place(), [&] { return text::split_cells(record, delimiter); });
  cells_.assign(unquoted_.begin(), unquoted_.end());
}

}  // namespace popnetcod::formats
