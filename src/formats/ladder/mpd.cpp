// A DASH manifest. Only its numbers are read; no URL in it is ever opened.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/ladder/ladder_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"
#include "text/xml.hpp"

namespace popnetcod::formats {
namespace {

using text::attribute;

/// ISO 8601, as in PT0H9M56.46S. Nothing if the text is empty.
std::optional<double> iso_seconds(std::string_view value) {
  if (value.empty()) return std::nullopt;
  const std::string plain = text::lower(value);
  const InputError malformed(fmt::format("{} is not a duration such as PT1M30S", text::quote(value)));
  if (!plain.starts_with('p')) throw InputError(malformed);
  double seconds = 0;
  bool in_time = false;
  for (std::string_view rest = std::string_view(plain).substr(1); !rest.empty();) {
    const std::size_t letter = rest.find_first_not_of("0123456789.,");
    if (letter == std::string_view::npos) throw InputError(malformed);
    const std::size_t unit = std::string_view(in_time ? "hms" : "ymd").find(rest[letter]);
    if (rest[0] == 't') {
      in_time = true;
    } else if (const auto number = text::as_number(rest.substr(0, letter)); number && unit != std::string_view::npos) {
      seconds += *number * (in_time ? std::array{3600, 60, 1} : std::array{365 * 86400, 30 * 86400, 86400})[unit];
    } else {
      throw InputError(malformed);
    }
    rest.remove_prefix(letter + 1);
  }
  return seconds;
}

bool is_video(pugi::xml_node set, pugi::xml_node representation) {
  for (const pugi::xml_node element : {representation, set}) {
    for (const char* name : {"mimeType", "contentType"}) {
      if (const std::string type = text::lower(attribute(element, name)); !type.empty())
        return type.starts_with("video");
    }
  }
  return !attribute(representation, "height").empty() || !attribute(set, "height").empty();
}

/// Sparse frames for fast forward, which no player adapts to.
bool is_trick_mode(pugi::xml_node set) {
  return std::ranges::any_of(text::children(set, "EssentialProperty"), [](pugi::xml_node property) {
    return text::lower(attribute(property, "schemeIdUri")).ends_with("/trickmode");
  });
}

class MpdReader {
 public:
  /// `total` is the period's length in seconds, if that is known.
  MpdReader(const text::XmlFile& file, pugi::xml_node period, std::optional<double> total)
      : file_(file), period_(period), total_(total) {}

  Ladder read() {
    std::size_t video_sets = 0;
    for (const pugi::xml_node set : text::children(period_, "AdaptationSet")) video_sets += read_set(set) ? 1 : 0;
    if (video_sets > 1)
      ladder_.notes.push_back(fmt::format("made one ladder of the manifest's {} video adaptation sets", video_sets));
    return std::move(ladder_);
  }

 private:
  using Levels = std::array<pugi::xml_node, 3>;  ///< From the nearest.

  /// Equal segments in a row, in units of the timescale.
  struct Run {
    double start;
    double length;
    double count;
  };

  /// Returns whether it added to the ladder.
  bool read_set(pugi::xml_node set) {
    if (is_trick_mode(set)) {
      note_once("left out the trick-mode representations");
      return false;
    }
    const std::size_t before = ladder_.representations.size();
    for (const pugi::xml_node representation : text::children(set, "Representation")) {
      if (!is_video(set, representation)) continue;
      if (ladder_.representations.empty()) read_segments({representation, set, period_});
      file_.at(representation, [&] { add(set, representation); });
    }
    return ladder_.representations.size() > before;
  }

  void note_once(const std::string& note) {
    if (std::ranges::count(ladder_.notes, note) == 0) ladder_.notes.push_back(note);
  }

  void add(pugi::xml_node set, pugi::xml_node representation) {
    if (attribute(representation, "bandwidth").empty()) throw InputError("the Representation has no bandwidth");
    const BitRate bitrate = text::parse_rate(attribute(representation, "bandwidth"));
    const std::string_view height =
        attribute(attribute(representation, "height").empty() ? set : representation, "height");
    add_representation(
        ladder_, height.empty() ? std::string(attribute(representation, "id")) : std::string(height) + "p", bitrate);
    if (!attribute(representation, "dependencyId").empty())
      note_once("layered (SVC) representations are simulated as independent ones");
  }

  void read_segments(const Levels& levels) {
    Levels descriptions;
    std::ranges::transform(levels, descriptions.begin(), [](pugi::xml_node level) {
      const pugi::xml_node list = text::child(level, "SegmentList");
      return list.empty() ? text::child(level, "SegmentTemplate") : list;
    });
    const auto number = [&](const char* name, double least, double fallback) {
      const auto* const found =
          std::ranges::find_if(descriptions, [&](pugi::xml_node level) { return !attribute(level, name).empty(); });
      return found == descriptions.end()
                 ? fallback
                 : file_.at(*found, [&] { return text::parse_number(attribute(*found, name), least, 2e19); });
    };
    timescale_ = number("timescale", 1, 1);
    const double first_number = number("startNumber", 0, 1);
    numbered_ = number("endNumber", first_number, HUGE_VAL) - first_number + 1;
    for (const pugi::xml_node description : descriptions) {
      if (const pugi::xml_node timeline = text::child(description, "SegmentTimeline"))
        return read_timeline(timeline, number("presentationTimeOffset", 0, 0));
    }
    const double seconds = number("duration", 0, 0) / timescale_;
    std::size_t listed = 0;
    for (const pugi::xml_node description : descriptions)
      listed = listed > 0 ? listed : text::children(description, "SegmentURL").size();
    file_.at(levels[0], [&] {
      read_equal_segments(seconds == 0 && listed > 0 ? total_.value_or(0) / static_cast<double>(listed) : seconds,
                          listed);
    });
  }

  void read_equal_segments(double seconds, std::size_t listed) {
    if (seconds == 0) return;
    double count = std::min(
        numbered_, listed > 0 ? static_cast<double>(listed) : std::ceil(total_.value_or(HUGE_VAL) / seconds - 1e-9));
    if (std::isinf(count)) count = 0;  // It is live.
    add_segments(ladder_, seconds, count);
    if (ladder_.segments.empty() || !total_) return;
    const double last = *total_ - (count - 1) * seconds;
    if (last > 0 && last < seconds)
      ladder_.segments.back() = std::max<Duration>(from_seconds(last), limits::shortest_segment);
  }

  void read_timeline(pugi::xml_node timeline, double origin) {
    const std::vector<pugi::xml_node> runs = text::children(timeline, "S");
    std::vector<Run> all;
    double time = origin;
    for (std::size_t i = 0; i < runs.size(); ++i) {
      file_.at(runs[i], [&] {
        const auto number = [](pugi::xml_node run, const char* name, double fallback) {
          return attribute(run, name).empty() ? fallback : text::parse_number(attribute(run, name), -1, 2e19);
        };
        const double length = number(runs[i], "d", 0);
        if (length <= 0) throw InputError("an S element needs a duration d above 0");
        time = number(runs[i], "t", time);
        double count = std::floor(number(runs[i], "r", 0)) + 1;
        if (count == 0) {  // r = -1 repeats up to the next start, or to the end.
          const double end = origin + total_.value_or(0) * timescale_;
          count = std::max(
              1.0, std::ceil(((i + 1 < runs.size() ? number(runs[i + 1], "t", end) : end) - time) / length - 1e-9));
        }
        count = std::min(count, numbered_);
        numbered_ -= count;
        all.push_back({time, length, count});
        time += count * length;
      });
    }
    file_.at(timeline, [&] { add_within_period(all, origin); });
  }

  /// A timeline can list segments before its period and after it. One that lies across an end is fetched whole.
  void add_within_period(std::span<const Run> runs, double origin) {
    const auto within = [&](const Run& run) {
      const auto place_of = [&](double time) { return std::clamp((time - run.start) / run.length, 0.0, run.count); };
      const double end = origin + total_.value_or(HUGE_VAL) * timescale_;
      return std::max(0.0, std::ceil(place_of(end) - 1e-9) - std::floor(place_of(origin) + 1e-9));
    };
    if (!runs.empty() && std::ranges::none_of(runs, [&](const Run& run) { return within(run) > 0; })) {
      origin = runs[0].start;
      note_once("the timeline lies wholly outside its period, so the period is taken to start with it");
    }
    double outside = 0;
    for (const Run& run : runs) {
      if (within(run) > 0) add_segments(ladder_, run.length / timescale_, within(run));
      outside += run.count - within(run);
    }
    if (outside > 0)
      note_once(fmt::format("left out {:.0f} of the timeline's segments, which lie outside the period", outside));
  }

  const text::XmlFile& file_;
  pugi::xml_node period_;
  std::optional<double> total_;
  double timescale_ = 1;
  double numbered_ = HUGE_VAL;  ///< The segments that endNumber still allows.
  Ladder ladder_;
};

/// A period starts where the last ends, and lasts until the next starts, unless it says otherwise.
std::vector<std::optional<double>> lengths_of(const text::XmlFile& file, std::span<const pugi::xml_node> periods) {
  std::vector<std::optional<double>> lengths;
  std::optional<double> start = 0;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    file.at(periods[i], [&] {
      if (const auto given = iso_seconds(attribute(periods[i], "start"))) start = given;
      auto end = i + 1 < periods.size() ? iso_seconds(attribute(periods[i + 1], "start")) : std::nullopt;
      if (!end && (i == 0 || i + 1 == periods.size()))
        end = iso_seconds(attribute(file.root(), "mediaPresentationDuration"));
      std::optional<double> length = iso_seconds(attribute(periods[i], "duration"));
      if (!length && start && end) length = *end - *start;
      lengths.push_back(length);
      start = start && length ? std::optional(*start + *length) : std::nullopt;
    });
  }
  return lengths;
}

/// A player keeps one ladder, so the periods play in a row with that of the one that has most segments.
Ladder join_periods(const text::XmlFile& file, std::span<const pugi::xml_node> periods) {
  const auto lengths = lengths_of(file, periods);
  const auto bitrates = [](const Ladder& ladder) {
    std::multiset<BitRate> rates;
    for (const Ladder::Representation& representation : ladder.representations) rates.insert(representation.bitrate);
    return rates;
  };
  Ladder all;
  Ladder longest;
  bool differ = false;
  for (std::size_t i = 0; i < periods.size(); ++i) {
    Ladder part = MpdReader(file, periods[i], lengths[i]).read();
    if (part.segments.empty())
      file.fail(periods[i], "this period does not list video segments, so video.period cannot be \"all\"");
    for (const Duration segment : part.segments)
      file.at(periods[i], [&] { add_segments(all, to_seconds(segment), 1); });
    differ = differ || (i > 0 && bitrates(part) != bitrates(longest));
    if (part.segments.size() > longest.segments.size()) longest = std::move(part);
  }
  longest.segments = std::move(all.segments);
  if (differ)
    longest.notes.emplace_back(
        "the periods' representations differ; all play with those of the one with most segments");
  return longest;
}

}  // namespace

Ladder read_mpd(text::LineReader& reader, const std::string& period) {
  const text::XmlFile file(reader, "MPD");
  const std::vector<pugi::xml_node> periods = text::children(file.root(), "Period");
  if (periods.empty()) file.fail(file.root(), "the manifest has no Period");
  if (period == "all") return join_periods(file, periods);
  const std::size_t chosen = std::stoull(period);
  if (chosen > periods.size())
    file.fail(file.root(), fmt::format("video.period is {}, but the manifest has {}", chosen,
                                       text::counted(periods.size(), "period")));
  Ladder ladder = MpdReader(file, periods[chosen - 1], lengths_of(file, periods)[chosen - 1]).read();
  if (periods.size() > 1)
    ladder.notes.push_back(
        fmt::format("read period {} of the manifest's {}; --set video.period=N or video.period=all changes this",
                    chosen, periods.size()));
  return ladder;
}

}  // namespace popnetcod::formats
