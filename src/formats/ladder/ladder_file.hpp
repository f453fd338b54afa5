#pragma once

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// The scenario's ladder, from its file or its keys.
Ladder load_ladder(const Settings& settings);

/// The file that lists the segments of the scenario's HLS master playlist, if it lies in or below the master's folder.
std::optional<std::filesystem::path> media_playlist(const Settings& settings);

/// Recognises the format from the content. `period` is a number from 1, or "all".
Ladder read_ladder(text::LineReader& reader, const std::string& period = "1");
Ladder read_mpd(text::LineReader& reader, const std::string& period);
Ladder read_hls(text::LineReader& reader);
Ladder read_amus_csv(text::LineReader& reader);

// For the readers; they keep to the limits.
/// A name that is empty or taken gets the bitrate added.
void add_representation(Ladder& ladder, std::string name, BitRate bitrate);
void add_segments(Ladder& ladder, double seconds, double count);

}  // namespace popnetcod::formats
