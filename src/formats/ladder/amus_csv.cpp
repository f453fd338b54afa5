// The representation list of amus-ndnSIM: two settings, a header, then rows of id, width, height and kbit/s.
#include <fmt/format.h>

#include <algorithm>

#include "formats/ladder/ladder_file.hpp"
#include "text/csv.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

class AmusReader {
 public:
  void read(std::string_view line) {
    line = text::trim(line);
    if (line.empty() || line.starts_with('#')) return;
    if (read_setting(line)) return;
    if (!count_ || ladder_.segment_duration == Duration::zero()) {
      const std::vector<std::string> cells = text::split(line, text::guess_delimiter(line));
      const bool is_representation = cells.size() == 4 && text::has_number(std::span(cells).last(1)) &&
                                     text::has_number(std::span(cells).subspan(1, 1));
      if (++titles_ > 10 || is_representation) throw InputError(std::string(missing_settings));
      return;
    }
    if (line.find_first_not_of(",; \t") == std::string_view::npos) return;
    if (delimiter_ == 0) delimiter_ = text::guess_delimiter(line);
    const std::vector<std::string> cells = text::split_cells(line, delimiter_);
    if (cells.empty()) return;
    if (std::exchange(expects_header_, false) && !text::has_number(cells)) return read_header(cells);
    if (cells.size() <= std::max(id_, bitrate_) || cells.size() > columns_ || cells[id_].empty() ||
        text::lower(cells[id_]) == "total") {
      throw InputError("this row is not a representation, which is id, width, height and kbit/s");
    }
    if (delimiter_ == ';') text::refuse_point_for_thousands(cells[bitrate_]);
    if (std::erase_if(ladder_.representations, [&](const auto& earlier) { return earlier.name == cells[id_]; }) > 0 &&
        ladder_.notes.empty()) {
      ladder_.notes.push_back(fmt::format("representation {} is listed twice; the last row counts, as in amus-ndnSIM",
                                          text::quote(cells[id_])));
    }
    ladder_.representations.push_back({cells[id_], text::parse_rate(cells[bitrate_], 1000)});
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

  /// amus-ndnSIM never looks at the header, so names that say nothing leave its order of columns.
  void read_header(const std::vector<std::string>& names) {
    if (names.size() == 1) {  // A title.
      expects_header_ = true;
      delimiter_ = 0;
      return;
    }
    columns_ = std::max(columns_, names.size());
    id_ = text::find_column(names, {"reprid", "id"}).value_or(id_);
    bitrate_ = text::find_column(names, {"bitrate", "kbit/s", "kbps"}).value_or(bitrate_);
  }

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
  bool expects_header_ = true;
  char delimiter_ = 0;
  std::size_t columns_ = 4;
  std::size_t id_ = 0;
  std::size_t bitrate_ = 3;
};

}  // namespace

Ladder read_amus_csv(text::LineReader& reader) {
  AmusReader amus;
  reader.for_each_line([&](std::string_view line) { amus.read(line); });
  return amus.finish(reader.name());
}

}  // namespace popnetcod::formats
