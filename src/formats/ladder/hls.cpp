// An HLS playlist (RFC 8216). A master playlist has the representations, and a media playlist the segments.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/ladder/ladder_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

/// From a list of NAME=VALUE with commas between, in lower case. Values in quotes can hold commas.
std::string_view attribute_in(std::string_view list, std::string_view name) {
  while (!list.empty()) {
    const std::size_t sign = list.find('=');
    if (sign == std::string_view::npos)
      throw InputError(fmt::format("{} is not an attribute such as BANDWIDTH=800000", text::quote(list)));
    const bool is_wanted = text::trim(list.substr(0, sign)) == name;
    list = text::trim(list.substr(sign + 1));
    const std::size_t end = std::min(list.find(',', list.starts_with('"') ? list.find('"', 1) : 0), list.size());
    if (is_wanted) return text::trim(list.substr(0, end));
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return {};
}

bool is_audio_only(std::string_view attributes) {
  std::string codecs(attribute_in(attributes, "codecs"));
  std::erase(codecs, '"');
  const auto is_audio = [](const std::string& codec) {
    const auto audio = {"mp4a", "ac-3", "ec-3", "ac-4", "opus", "flac", "alac"};
    return std::ranges::count(audio, codec.substr(0, 4)) > 0;
  };
  return attribute_in(attributes, "resolution").empty() && std::ranges::all_of(text::split(codecs, ','), is_audio);
}

class HlsReader {
 public:
  void read(std::string_view line) {
    line = text::trim(line);
    const std::string plain = text::lower(line);
    const std::string_view values = std::string_view(plain).substr(plain.find(':') + 1);
    if (plain.starts_with("#ext-x-stream-inf:")) {
      if (attribute_in(values, "bandwidth").empty()) throw InputError("the variant has no BANDWIDTH");
      variant_ = values;
    } else if (plain.starts_with("#extinf:")) {
      add_segments(ladder_, text::parse_number(values.substr(0, values.find(',')), 0), 1);
    } else if (!line.empty() && !line.starts_with('#') && !variant_.empty()) {
      add_variant(std::exchange(variant_, {}), line);
    }
  }

  Ladder finish(const text::LineReader& reader) {
    if (!variant_.empty()) reader.fail("the playlist ends before the address of its last variant");
    if (audio_only_ > 0) ladder_.notes.push_back("left out " + text::counted(audio_only_, "audio-only variant"));
    if (repeated_ > 0)
      ladder_.notes.push_back("left out " + text::counted(repeated_, "variant") + " of a stream listed before");
    return std::move(ladder_);
  }

 private:
  void add_variant(const std::string& attributes, std::string_view address) {
    const BitRate bitrate = text::parse_rate(attribute_in(attributes, "bandwidth"));
    const std::string_view resolution = attribute_in(attributes, "resolution");
    if (is_audio_only(attributes)) {
      ++audio_only_;
    } else if (addresses_.contains(address) ||
               !streams_.emplace(bitrate, resolution).second) {  // With other sound, or from another server.
      ++repeated_;
    } else {
      add_representation(
          ladder_, resolution.empty() ? "" : std::string(resolution.substr(resolution.find('x') + 1)) + "p", bitrate);
      addresses_.emplace(address);
      if (ladder_.media_playlist.empty()) ladder_.media_playlist = address;
    }
  }

  Ladder ladder_;
  std::string variant_;  ///< The attributes that wait for their address.
  std::set<std::string, std::less<>> addresses_;
  std::set<std::pair<BitRate, std::string>> streams_;
  std::size_t audio_only_ = 0;
  std::size_t repeated_ = 0;
};

}  // namespace

Ladder read_hls(text::LineReader& reader) {
  HlsReader hls;
  reader.for_each_line([&](std::string_view line) { hls.read(line); });
  return hls.finish(reader);
}

}  // namespace popnetcod::formats
