#include <fmt/format.h>

#include <algorithm>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

// id @place [+] [bb] (n) [&n] -> <id>... {-id}... =name rN. The count (n) is often wrong, so it is not read.
Topology read_rocketfuel_map(text::LineReader& reader) {
  TopologyBuilder builder("Rocketfuel map", TopologyBuilder::Repeats::same_link);
  const auto router = [&](std::string_view id) {
    return builder.find_or_declare(std::to_string(text::parse_count(id, 0, UINT32_MAX)));
  };
  reader.for_each_line([&](std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty()) return;
    if (words[0].starts_with('-') || line.find('{') != std::string_view::npos)
      builder.note("left out the external nodes, which belong to other networks");
    if (words[0].starts_with('-')) return;
    const auto arrow = std::ranges::find(words, "->");
    if (arrow == words.end()) throw InputError("a router's row needs '->' before its neighbours");
    const NodeId own = router(words[0]);
    for (const std::string_view word : std::span(arrow + 1, words.end())) {
      if (word.starts_with('=')) break;
      if (word.starts_with('{')) continue;
      if (!word.starts_with('<') || !word.ends_with('>'))
        throw InputError(fmt::format("{} is not a neighbour such as <12>", text::quote(word)));
      builder.connect({own, router(word.substr(1, word.size() - 2))});
    }
  });
  return builder.finish();
}

Topology read_rocketfuel_intra(text::LineReader& reader) {
  TopologyBuilder builder("Rocketfuel intra", TopologyBuilder::Repeats::same_link);
  const bool has_weights =
      text::lower(std::filesystem::path(reader.name()).filename().string()).find("weight") != std::string::npos;
  builder.note(has_weights ? "read the third column as routing metrics, since the file's name has 'weight' in it"
                           : "read the third column as delays in ms, since the file's name lacks 'weight'");
  reader.for_each_line([&](std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty()) return;
    if (words.size() < 2 || words.size() > 3) throw InputError("a row must be two routers and a value");
    Topology::Link link{builder.find_or_declare(words[0]), builder.find_or_declare(words[1])};
    if (words.size() == 3 && has_weights) link.metric = parse_metric(words[2]);
    if (words.size() == 3 && !has_weights) link.delay = parse_delay(words[2], std::chrono::milliseconds(1));
    builder.connect(link);
  });
  return builder.finish();
}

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

void add_rocketfuel_sibling(const std::filesystem::path& path, Topology& topology) {
  const std::optional<std::filesystem::path> sibling = rocketfuel_sibling(path);
  if (!sibling) return;
  const bool has_weights = path.filename().string().find("weights") != std::string::npos;
  text::LineReader reader({*sibling, limits::topology_bytes});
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

}  // namespace popnetcod::formats
