#include "formats/ladder/ladder_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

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

/// Without its query and fragment, and with each %20 and its like as the byte that it stands for.
std::string path_of_address(std::string_view address) {
  address = address.substr(0, address.find_first_of("?#"));
  std::string path;
  while (!address.empty()) {
    unsigned char byte = 0;
    const bool is_escape = address[0] == '%' && address.size() >= 3 &&
                           std::from_chars(&address[1], &address[2] + 1, byte, 16).ptr == &address[2] + 1 && byte != 0;
    path.push_back(is_escape ? static_cast<char>(byte) : address[0]);
    address.remove_prefix(is_escape ? 3 : 1);
  }
  return path;
}

/// Each kind of HLS playlist has half a ladder.
void complete_hls(Ladder& ladder, const Settings& settings) {
  if (ladder.representations.empty()) {
    ladder.representations = ladder_of_keys(settings).representations;
    ladder.notes.emplace_back("a media playlist has no representations, so they are those of video.bitrates");
  } else if (const auto path = media_playlist(settings)) {
    text::LineReader reader({*path, limits::ladder_bytes});
    Ladder media = read_hls(reader);
    ladder.segments = std::move(media.segments);
    ladder.segment_duration = media.segment_duration;
    ladder.notes.push_back("took the segments from " + reader.name());
  } else if (!ladder.media_playlist.empty() && !settings.segments) {
    ladder.segments = ladder_of_keys(settings).segments;
    ladder.notes.push_back(fmt::format(
        "the master playlist lists no segments, and {} is not beside it, so there are {}; --segments changes this",
        text::quote(ladder.media_playlist), ladder.segments.size()));
  }
}

}  // namespace

void add_representation(Ladder& ladder, std::string name, BitRate bitrate) {
  auto& rungs = ladder.representations;
  if (rungs.size() == limits::representations)
    throw InputError(fmt::format("there are more than the limit of {} representations", limits::representations));
  const auto taken = [&] { return name.empty() || std::ranges::count(rungs, name, &Ladder::Representation::name) > 0; };
  if (taken()) name += (name.empty() ? "" : "-") + text::format_rate(bitrate);
  if (taken()) name += fmt::format("-{}", rungs.size());
  rungs.push_back({name, bitrate});
}

void add_segments(Ladder& ladder, double seconds, double count) {
  if (seconds > to_seconds(limits::longest_segment))
    throw InputError("a segment lasts longer than the limit of an hour; is a timescale missing?");
  if (count + static_cast<double>(ladder.segments.size()) > limits::segments)
    throw InputError(fmt::format("there are more than the limit of {} segments", limits::segments));
  const Duration length = std::max<Duration>(from_seconds(seconds), limits::shortest_segment);
  ladder.segment_duration = std::max(ladder.segment_duration, length);
  ladder.segments.insert(ladder.segments.end(), static_cast<std::size_t>(std::max(count, 0.0)), length);
}

Ladder read_ladder(text::LineReader& reader, const std::string& period) {
  reader.rewind(limits::ladder_bytes);
  std::string start;
  while (!start.starts_with("#ext") && (start.empty() || start.starts_with('#')) && reader.next())
    start = text::lower(text::trim(reader.line()).substr(0, 100));
  if (start.starts_with('{'))
    reader.fail(
        "this is JSON, such as Sabre's movie format, which is not read as a ladder; give its rates in video.bitrates");
  const bool is_mpd = start.starts_with('<');
  const bool is_hls = start.starts_with("#ext");
  reader.rewind(is_mpd ? limits::ladder_bytes : text::LineReader::longest_line);
  Ladder ladder = is_mpd ? read_mpd(reader, period) : (is_hls ? read_hls : read_amus_csv)(reader);
  if (!is_mpd && period != "1") ladder.notes.emplace_back("video.period has no effect: only an MPD has periods");
  if (!is_hls || !ladder.representations.empty() || ladder.segments.empty())
    text::at(reader.name(), [&] { put_in_order(ladder); });
  return ladder;
}

std::optional<std::filesystem::path> media_playlist(const Settings& settings) {
  text::LineReader reader(settings.input("video.ladder"));
  const std::string address = read_ladder(reader, settings.period).media_playlist;
  // Some tools save a file under its address as it stands.
  for (const std::string& name : {path_of_address(address), address}) {
    const std::filesystem::path relative = std::filesystem::path(name).lexically_normal();
    if (relative.empty() || relative.is_absolute() || *relative.begin() == "..") continue;
    const std::filesystem::path path = std::filesystem::path(settings.ladder_file).parent_path() / relative;
    if (std::error_code ignored; is_regular_file(path, ignored)) return path;
  }
  return std::nullopt;
}

Ladder load_ladder(const Settings& settings) {
  Ladder ladder;
  if (settings.ladder_file.empty()) {
    ladder = ladder_of_keys(settings);
  } else {
    text::LineReader reader(settings.input("video.ladder"));
    ladder = read_ladder(reader, settings.period);
    if (ladder.representations.empty() || !ladder.media_playlist.empty()) complete_hls(ladder, settings);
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
