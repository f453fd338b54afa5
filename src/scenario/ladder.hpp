#pragma once

#include <string>
#include <vector>

#include "scenario/settings.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::scenario {

/// A video's representations and segments.
struct Ladder {
  struct Representation {
    std::string name;
    BitRate bitrate;
  };

  std::vector<Representation> representations;  ///< From the lowest bitrate, once read_ladder() returns.
  std::vector<Duration> segments;               ///< Empty if the file does not say how many there are.
  Duration segment_duration{};                  ///< The usual one; 0 if the file does not say.
  std::vector<std::string> notes;
};

/// The scenario's ladder, from its file or its keys.
Ladder load_ladder(const Settings& settings);

/// Recognises the format from the content.
Ladder read_ladder(text::LineReader& reader);
Ladder read_mpd(text::LineReader& reader);
Ladder read_amus_csv(text::LineReader& reader);

}  // namespace popnetcod::scenario
