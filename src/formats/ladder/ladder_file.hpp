#pragma once

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// The scenario's ladder, from its file or its keys.
Ladder load_ladder(const Settings& settings);

/// Recognises the format from the content.
Ladder read_ladder(text::LineReader& reader);
Ladder read_mpd(text::LineReader& reader);
Ladder read_amus_csv(text::LineReader& reader);

}  // namespace popnetcod::formats
