#pragma once

#include <filesystem>
#include <span>

#include "formats/vocabulary.hpp"
#include "text/line_reader.hpp"

namespace popnetcod::formats {

/// The scenario's file, or its generator's network.
Topology load_topology(const Settings& settings);

/// Recognises the format from the content. Rocketfuel's latencies and weights are paired if both are there.
Topology read_topology(const text::Input& input, const std::filesystem::path& path);
Topology read_topology(text::LineReader& reader);

/// The weights file that lies beside a latencies file, or the other way round.
std::optional<std::filesystem::path> rocketfuel_sibling(const std::filesystem::path& path);
/// Takes from that file what this one lacks. Links are matched by their nodes' names.
void add_rocketfuel_sibling(const std::filesystem::path& path, Topology& topology);

// One reader for each format, each in its own file.
Topology read_annotated(text::LineReader& reader);
Topology read_graphml(text::LineReader& reader);
Topology read_gml(text::LineReader& reader);
Topology read_brite(text::LineReader& reader);
Topology read_rocketfuel_map(text::LineReader& reader);
/// The third column is a weight if the file's name says so, and else a latency.
Topology read_rocketfuel_intra(text::LineReader& reader);
Topology read_node_link(text::LineReader& reader);
Topology read_sndlib(text::LineReader& reader);
Topology read_mini_ndn(text::LineReader& reader);
Topology read_ned(text::LineReader& reader);
Topology read_as_relationships(text::LineReader& reader);
Topology read_inet(text::LineReader& reader);
/// By a file's first lines, without comments.
bool is_matrix(std::span<const std::string> lines);
Topology read_matrix(text::LineReader& reader);
Topology read_edge_list(text::LineReader& reader);

}  // namespace popnetcod::formats
