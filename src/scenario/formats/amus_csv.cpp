// The representation list of amus-ndnSIM: two settings, a header, then rows of id, width, height and kbit/s.
#include <fmt/core.h>

#include <algorithm>

#include "scenario/ladder.hpp"
#include "scenario/limits.hpp"
#include "text/csv.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

class AmusReader {
 public:
  void read(std::string_view line) {
    line = text::trim(line);
    if (line.empty() || line.starts_with('#')) return;
    if (read_setting(line)) return;
    if (!count_ || ladder_.segment_duration == Duration::zero()) {
      if (++titles_ > 10) throw InputError(std::string(missing_settings));
      return;
    }
    const std::vector<std::string> cells = text::split_cells(line, text::guess_delimiter(line));
    if (cells.empty()) return;
    const bool has_figures = cells.size() > 1 && cells.back().find_first_of("0123456789") == 0;
    if (ladder_.representations.empty() && !has_figures) return;  // The header.
    if (cells.size() != 4)
      throw InputError(fmt::format("a representation needs id, width, height and kbit/s, but the row has {}",
                                   text::counted(cells.size(), "value")));
    if (std::erase_if(ladder_.representations, [&](const auto& earlier) { return earlier.name == cells[0]; }) > 0 &&
        ladder_.notes.empty()) {
      ladder_.notes.push_back(fmt::format("representation {} is listed twice; the last row counts, as in amus-ndnSIM",
                                          text::quote(cells[0])));
    }
    ladder_.representations.push_back({cells[0], text::parse_rate(cells[3], 1000)});
    if (ladder_.representations.size() > limits::representations)
      throw InputError(fmt::format("there are more than the limit of {} representations", limits::representations));
  }

  Ladder finish(const std::string& file) {
    if (!count_ || ladder_.segment_duration == Duration::zero())
      throw InputError(fmt::format("{}: {}", file, missing_settings));
    ladder_.segments.assign(*count_, ladder_.segment_duration);
    return std::move(ladder_);
  }

 private:
  static constexpr std::string_view missing_settings =
      "this is neither a DASH MPD nor an amus CSV, which starts with the lines segmentDuration=SECONDS and "
      "numberOfSegments=N";

  bool read_setting(std::string_view line) {
    std::string plain = text::lower(line);
    std::erase(plain, '"');
    plain.erase(plain.find_last_not_of(",; \t") + 1);  // A spreadsheet pads each row with empty cells.
    const std::vector<std::string> sides = text::split(plain, '=');
    if (sides.size() != 2) return false;
    if (sides[0] == "numberofsegments") {
      count_ = text::parse_count(sides[1], 1, limits::segments);
    } else if (sides[0] == "segmentduration") {
      ladder_.segment_duration = text::parse_duration(sides[1]);
      if (ladder_.segment_duration < limits::shortest_segment || ladder_.segment_duration > limits::longest_segment)
        throw InputError("a segment must last from 1 ms to an hour");
    } else {
      return false;
    }
    return true;
  }

  Ladder ladder_;
  std::optional<std::size_t> count_;
  std::size_t titles_ = 0;
};

}  // namespace

Ladder read_amus_csv(text::LineReader& reader) {
  AmusReader amus;
  reader.for_each_line([&](std::string_view line) { amus.read(line); });
  return amus.finish(reader.name());
}

}  // namespace popnetcod::scenario
