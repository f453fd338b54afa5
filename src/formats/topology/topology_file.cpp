#include "formats/topology/topology_file.hpp"

#include <utility>

#include "formats/topology/link_values.hpp"
#include "scenario/generators.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Read = Topology (*)(text::LineReader&);

/// GML and XML can be all on one line.
constexpr std::size_t any_line = text::LineReader::Limits{}.file;

/// By the first line that has anything on it.
Read recognise_start(std::string_view line) {
  const std::string start = text::lower(line.substr(0, 200));
  const std::vector<std::string_view> words = text::words(start);
  if (start.starts_with("<?") || start.starts_with("<!") || start.starts_with("<graphml") ||
      words[0].ends_with(":graphml"))
    return read_graphml;
  if (start.starts_with("topology:")) return read_brite;
  const bool names_router = words.size() > 1 && text::as_number(words[0]) && words[1].find_first_of("@=") == 0;
  return names_router ? read_rocketfuel_map : nullptr;
}

Read recognise(text::LineReader& reader) {
  constexpr std::size_t longest_preamble = 10'000;
  bool is_first = true;
  bool looks_like_intra = text::lower(reader.name()).ends_with(".intra");
  while (reader.line_number() < longest_preamble && reader.next()) {
    const std::string head = text::lower(text::trim(reader.line()).substr(0, 200));
    const std::vector<std::string_view> words = words_before_comment(head);
    if (words.empty()) continue;
    if (std::exchange(is_first, false)) {
      if (const Read read = recognise_start(head)) return read;
      looks_like_intra = looks_like_intra || (words.size() == 3 && words[0].find(",+") != std::string_view::npos);
    }
    if (words.size() == 1 && words[0] == "router") return read_annotated;
    if (words[0].starts_with("graph[") || (words[0] == "graph" && (words.size() == 1 || words[1].starts_with('['))))
      return read_gml;
  }
  if (is_first) throw InputError(reader.name() + ": the file is empty");
  return looks_like_intra ? read_rocketfuel_intra : read_edge_list;
}

}  // namespace

Topology read_topology(text::LineReader& reader) {
  reader.rewind(any_line);
  const Read read = recognise(reader);
  reader.rewind(read == read_graphml || read == read_gml ? any_line : text::LineReader::Limits{}.line);
  return read(reader);
}

Topology read_topology(const std::filesystem::path& path) {
  text::LineReader reader(path, {});
  Topology topology = read_topology(reader);
  if (topology.format == "Rocketfuel intra") add_rocketfuel_sibling(path, topology);
  return topology;
}

Topology load_topology(const Settings& settings) {
  return settings.topology_file.empty() ? generate_topology(settings) : read_topology(settings.topology_file);
}

}  // namespace popnetcod::formats
