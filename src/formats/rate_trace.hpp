#pragma once

#include "formats/vocabulary.hpp"
#include "scenario/network.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// A bandwidth trace: Mahimahi's, two columns of seconds and Mbit/s, or Sabre's JSON. It repeats.
net::RateProfile read_rate_trace(text::LineReader& reader, std::vector<std::string>& notes);

/// What `link.client_rate_traces` names, in the order of the paths: a file, a folder's files, or those that a glob
/// matches.
std::vector<text::Input> rate_trace_files(const Settings& settings);

scenario::RateTraces load_rate_traces(const Settings& settings);

}  // namespace popnetcod::formats
