// The output of the BRITE generator: a heading, then `Nodes: ( N )` and `Edges: ( M )`.
#include <fmt/format.h>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

/// id, from, to, length, delay in ms, bandwidth in Mbit/s, ... A value of -1 is missing.
Topology::Link read_edge(const TopologyBuilder& builder, std::span<const std::string_view> words) {
  if (words.size() < 6) throw InputError("an edge needs id, from, to, length, delay and bandwidth");
  Topology::Link link{builder.find(words[1]), builder.find(words[2])};
  if (text::parse_number(words[4]) >= 0) link.delay = parse_delay(words[4], std::chrono::milliseconds(1));
  if (text::parse_number(words[5]) > 0) link.rate = text::parse_rate(words[5], 1e6);
  return link;
}

}  // namespace

Topology read_brite(text::LineReader& reader) {
  TopologyBuilder builder("BRITE", TopologyBuilder::Repeats::same_link);
  std::string section;
  std::optional<double> announced;
  std::size_t rows = 0;
  const auto end_section = [&] {
    if (announced && *announced != static_cast<double>(rows))
      builder.note(fmt::format("the file announces {} {} but lists {}", *announced, section, rows));
    rows = 0;
  };
  reader.for_each_line([&](std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty()) return;
    if (const std::string first = text::lower(words[0]); first.starts_with("nodes:") || first.starts_with("edges:")) {
      end_section();
      section = first.substr(0, 5);
      line.remove_prefix(line.find('(') + 1);
      announced = text::as_number(line.substr(0, line.find(')')));
      return;
    }
    ++rows;
    if (section == "edges") builder.connect(read_edge(builder, words));
    if (section != "nodes") return;
    if (words.size() < 3) throw InputError("a node needs id, x and y");
    builder.declare(words[0],
                    {.position = Topology::Position{text::parse_number(words[1]), text::parse_number(words[2])}});
  });
  end_section();
  return builder.finish();
}

}  // namespace popnetcod::formats
