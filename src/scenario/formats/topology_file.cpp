#include "scenario/formats/topology_file.hpp"

#include <fmt/core.h>

#include "scenario/formats/topology_builder.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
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

/// Takes from the other file of a Rocketfuel pair what this one lacks. Links are matched by their nodes' names.
void pair_with_sibling(const std::filesystem::path& path, Topology& topology) {
  const std::optional<std::filesystem::path> sibling = rocketfuel_sibling(path);
  if (!sibling) return;
  const bool has_weights = path.filename().string().find("weights") != std::string::npos;
  text::LineReader reader(*sibling, {});
  const Topology other = read_rocketfuel_intra(reader);
  const auto ends = [](const Topology& of, const Topology::Link& link) -> std::pair<std::string, std::string> {
    return std::minmax(of.nodes[index(link.a)].name, of.nodes[index(link.b)].name);
  };
  boost::unordered_flat_map<std::pair<std::string, std::string>, const Topology::Link*> links;
  for (const Topology::Link& link : other.links) links.emplace(ends(other, link), &link);
  std::size_t paired = 0;
  for (Topology::Link& link : topology.links) {
    const auto found = links.find(ends(topology, link));
    if (found == links.end()) continue;
    ++paired;
    if (has_weights) {
      link.delay = found->second->delay;
    } else {
      link.metric = found->second->metric;
    }
  }
  topology.notes.push_back(fmt::format("took the {} of {} from {}", has_weights ? "delays" : "routing metrics",
                                       text::counted(paired, "link"), reader.name()));
}

}  // namespace

std::optional<std::filesystem::path> rocketfuel_sibling(const std::filesystem::path& path) {
  std::string name = path.filename().string();
  for (const auto& [own, other] :
       {std::pair<std::string_view, std::string_view>{"weights", "latencies"}, {"latencies", "weights"}}) {
    if (name.find(own) == std::string::npos) continue;
    const std::filesystem::path sibling = path.parent_path() / name.replace(name.find(own), own.size(), other);
    return std::filesystem::is_regular_file(sibling) ? std::optional(sibling) : std::nullopt;
  }
  return std::nullopt;
}

Topology read_topology(text::LineReader& reader) {
  reader.rewind(any_line);
  const Read read = recognise(reader);
  reader.rewind(read == read_graphml || read == read_gml ? any_line : text::LineReader::Limits{}.line);
  return read(reader);
}

Topology read_topology(const std::filesystem::path& path) {
  text::LineReader reader(path, {});
  Topology topology = read_topology(reader);
  if (topology.format == "Rocketfuel intra") pair_with_sibling(path, topology);
  return topology;
}

}  // namespace popnetcod::scenario
