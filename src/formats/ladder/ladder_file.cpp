#include "formats/ladder/ladder_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

constexpr std::size_t largest_file = 32 * text::LineReader::megabyte;

void put_in_order(Ladder& ladder) {
  auto& rungs = ladder.representations;
  if (rungs.empty() || rungs.size() > limits::representations)
    throw InputError(
        fmt::format("there must be from 1 to {} video representations, not {}", limits::representations, rungs.size()));
  std::ranges::stable_sort(rungs, {}, &Ladder::Representation::bitrate);
  std::set<std::string> names;
  for (Ladder::Representation& rung : rungs) {
    rung.name = text::printable(rung.name);
    if (!names.insert(rung.name).second)
      throw InputError(fmt::format("two representations are named {}", text::quote(rung.name)));
  }
}

Ladder ladder_of_keys(const Settings& settings) {
  Ladder ladder{.segments = std::vector(50, settings.segment_duration), .segment_duration = settings.segment_duration};
  for (const std::string& item : settings.bitrates) {
    const auto [name, rate] = scenario::split_assignment(item);
    ladder.representations.push_back({name, text::parse_rate(rate)});
  }
  text::at(settings.place("video.bitrates"), [&] { put_in_order(ladder); });
  return ladder;
}

}  // namespace

Ladder read_ladder(text::LineReader& reader) {
  reader.rewind(largest_file);
  bool has_text = false;
  while (!has_text && reader.next()) has_text = !text::trim(reader.line()).empty();
  const bool is_xml = text::trim(reader.line()).starts_with('<');
  reader.rewind(is_xml ? largest_file : text::LineReader::Limits{}.line);
  Ladder ladder = is_xml ? read_mpd(reader) : read_amus_csv(reader);
  text::at(reader.name(), [&] { put_in_order(ladder); });
  return ladder;
}

Ladder load_ladder(const Settings& settings) {
  Ladder ladder;
  if (settings.ladder_file.empty()) {
    ladder = ladder_of_keys(settings);
  } else {
    text::LineReader reader(settings.ladder_file, {.file = largest_file});
    ladder = read_ladder(reader);
    if (ladder.segments.empty() && !settings.segments) {
      throw InputError(reader.name() +
                       ": the manifest does not say how many segments there are (it is live, or has only a "
                       "SegmentBase); give the number with --segments");
    }
    if (ladder.segment_duration == Duration::zero()) {
      ladder.segment_duration = settings.segment_duration;
      ladder.notes.push_back(fmt::format(
          "the manifest gives no segment duration, so it is {}; --set video.segment_duration=TIME changes this",
          text::format_duration(ladder.segment_duration)));
    } else if (settings.get("video.segment_duration") != settings.setting("video.segment_duration").default_value) {
      ladder.notes.push_back(settings.place("video.segment_duration") + " has no effect: the ladder comes from a file");
    }
    if (!ladder.segments.empty() && settings.segments > ladder.segments.size())
      ladder.notes.push_back(fmt::format("the ladder file has {}; more were added to reach --segments",
                                         text::counted(ladder.segments.size(), "segment")));
  }
  if (settings.segments) ladder.segments.resize(*settings.segments, ladder.segment_duration);
  return ladder;
}

}  // namespace popnetcod::formats
