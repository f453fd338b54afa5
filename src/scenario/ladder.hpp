#pragma once

#include <string>
#include <vector>

#include "base/units.hpp"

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
  std::string media_playlist;                   ///< Where an HLS master playlist says its segments are listed.
  std::vector<std::string> notes;
};

}  // namespace popnetcod::scenario
