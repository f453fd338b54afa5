#include "formats/topology/topology_file.hpp"

#include <fmt/format.h>

#include <utility>

#include "formats/topology/link_values.hpp"
#include "scenario/generators.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Read = Topology (*)(text::LineReader&);

using Words = std::vector<std::string_view>;

/// Formats that have a name, so that the refusal can give it. Each is known by how its first line starts.
void refuse_known_format(const std::string& file, const std::string& start) {
  const Words words = text::words(start);
  const bool is_dot =
      start.find('{') != std::string::npos && start.find('\'') == std::string::npos &&
      (words[0] == "digraph" || words[0] == "graph" || words[0] == "strict" || words[0].ends_with("graph{"));
  const auto refuse = [&](std::string_view what) {
    throw InputError(fmt::format("{}: this is {}, which popnetcod does not read; convert it to GraphML or an edge list",
                                 file, what));
  };
  if (is_dot && !start.starts_with("graph [")) refuse("Graphviz DOT");
  for (const auto& [mark, what] : {std::pair{"*vertices", "Pajek"},
                                   {"*network", "Pajek"},
                                   {"%%matrixmarket", "Matrix Market"},
                                   {"briteconfig", "BRITE's configuration, not its output"},
                                   {"set ns ", "an ns-2 script"},
                                   {"p edge ", "DIMACS"},
                                   {"p sp ", "DIMACS"},
                                   {"graph (#nodes", "GT-ITM"},
                                   {"dl n", "UCINET DL"},
                                   {"[general]", "an OMNeT++ configuration, not its NED file"}}) {
    if (start.starts_with(mark)) refuse(what);
  }
}

Read recognise_xml(text::LineReader& reader) {
  std::string head(reader.line().substr(0, 4000));
  while (head.size() < 4000 && reader.next()) head.append(reader.line().substr(0, 4000));
  for (const auto& [mark, what] : {std::pair{"<gexf", "GEXF"},
                                   {"sndlib.zib.de", "SNDlib's XML (its native format is read)"},
                                   {"<topology", "FNSS's XML"}}) {
    if (head.find(mark) != std::string::npos && head.find("graphml") == std::string::npos)
      throw InputError(
          fmt::format("{}: this is {}, which popnetcod does not read; convert it to GraphML", reader.name(), what));
  }
  return read_graphml;
}

/// By the first line that has anything on it.
Read recognise_start(text::LineReader& reader, const std::string& start) {
  const Words words = text::words(start);
  refuse_known_format(reader.name(), start);
  if (start.starts_with("<?") || start.starts_with("<!") || start.starts_with("<g") || words[0].ends_with(":graphml"))
    return recognise_xml(reader);
  if (start.starts_with('{')) return read_node_link;
  if (start.starts_with("?sndlib") || start.starts_with("nodes (")) return read_sndlib;
  if (start.starts_with("topology:")) return read_brite;
  const bool names_router = words.size() > 1 && text::as_number(words[0]) && words[1].find_first_of("@=") == 0;
  return names_router ? read_rocketfuel_map : nullptr;
}

/// By a line that can follow a preamble.
Read recognise_keyword(const Words& words) {
  if (words.size() == 1 && words[0] == "router") return read_annotated;
  if (words[0].starts_with("graph[") || (words[0] == "graph" && (words.size() == 1 || words[1].starts_with('['))))
    return read_gml;
  if (words[0] == "[nodes]" || words[0] == "[hosts]" || words[0] == "[links]") return read_mini_ndn;
  const bool is_ned = words[0] == "connections:" ||
                      (words.size() > 1 && words[0] == "connections" && words[1].starts_with("allowunconnected"));
  return is_ned ? read_ned : nullptr;
}

/// Two counts, then nodes numbered in order.
bool is_inet(std::span<const std::string> lines) {
  const Words counts = words_before_comment(lines[0]);
  if (counts.size() != 2 || !text::as_count(counts[1]) || lines.size() < 3) return false;
  const std::uint64_t nodes = std::min<std::uint64_t>(text::as_count(counts[0]).value_or(0), lines.size() - 1);
  const std::uint64_t first = lines[1].starts_with('1') ? 1 : 0;
  for (std::uint64_t i = 0; i < nodes; ++i) {
    const Words node = words_before_comment(lines[i + 1]);
    if (node.size() != 3 || text::as_count(node[0]) != first + i || !text::as_number(node[2])) return false;
  }
  return nodes > 1;
}

bool is_as_relationships(std::span<const std::string> lines) {
  bool has_provider = false;
  bool has_only_peers = true;
  for (const std::string& line : lines) {
    const std::vector<std::string> cells = text::split(line, '|');
    if (cells.size() < 3 || !text::as_count(cells[0]) || !text::as_count(cells[1])) return false;
    has_provider = has_provider || cells[2] == "-1";
    has_only_peers = has_only_peers && cells[2] == "0";
  }
  return has_provider || has_only_peers;
}

Read recognise(text::LineReader& reader) {
  constexpr std::size_t longest_preamble = 10'000;
  constexpr std::size_t sample_size = 20;
  std::vector<std::string> sample;
  while (reader.line_number() < longest_preamble && reader.next()) {
    const std::string_view line = text::trim(reader.line());
    const std::string head = text::lower(line.substr(0, 200));
    const Words words = words_before_comment(head);
    if (words.empty()) continue;
    if (const Read read = sample.empty() ? recognise_start(reader, head) : nullptr) return read;
    if (const Read read = recognise_keyword(words)) return read;
    if (sample.size() < sample_size) sample.emplace_back(line.substr(0, text::LineReader::longest_line));
  }
  if (sample.empty()) throw InputError(reader.name() + ": the file is empty");
  const Words first = words_before_comment(sample[0]);
  if (text::lower(std::filesystem::path(reader.name()).filename().string()).find(".intra") != std::string::npos ||
      (first.size() == 3 && first[0].find(",+") != std::string_view::npos))
    return read_rocketfuel_intra;
  if (is_as_relationships(sample)) return read_as_relationships;
  if (is_inet(sample)) return read_inet;
  return text::at(reader.name(), [&] { return is_matrix(sample); }) ? read_matrix : read_edge_list;
}

}  // namespace

Topology read_topology(text::LineReader& reader) {
  reader.rewind(limits::topology_bytes);
  const Read read = recognise(reader);
  const bool may_be_one_line = read == read_graphml || read == read_gml || read == read_node_link;
  reader.rewind(may_be_one_line ? limits::topology_bytes : text::LineReader::longest_line);
  return read(reader);
}

Topology read_topology(const text::Input& input, const std::filesystem::path& path) {
  text::LineReader reader(input);
  Topology topology = read_topology(reader);
  if (topology.format == "Rocketfuel intra") add_rocketfuel_sibling(path, topology);
  return topology;
}

Topology load_topology(const Settings& settings) {
  return settings.topology_file.empty() ? generate_topology(settings)
                                        : read_topology(settings.input("topology.file"), settings.topology_file);
}

}  // namespace popnetcod::formats
