// The output of the Inet generator: the numbers of nodes and links, rows of `id x y`, then rows of `from to weight`.
#include <fmt/format.h>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"

namespace popnetcod::formats {

Topology read_inet(text::LineReader& reader) {
  TopologyBuilder builder("Inet", TopologyBuilder::Repeats::same_link);
  std::uint64_t nodes = 0;
  std::uint64_t links = 0;
  std::uint64_t rows = 0;
  reader.for_each_line([&](std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty()) return;
    if (words.size() < 2 || words.size() > 3 || (rows > 0 && rows <= nodes && words.size() != 3))
      throw InputError("a row of an Inet file must be a node's id, x and y, or a link's two nodes and weight");
    if (rows == 0) {
      nodes = text::parse_count(words[0], 1, limits::file_nodes);
      links = text::parse_count(words[1], 0, 2 * limits::file_links);
    } else if (rows <= nodes) {
      builder.declare(words[0],
                      {.position = Topology::Position{text::parse_number(words[1]), text::parse_number(words[2])}});
    } else {
      builder.connect({.a = builder.find(words[0]),
                       .b = builder.find(words[1]),
                       .metric = words.size() > 2 ? parse_metric(words[2]) : 1});
      if (words.size() > 2) builder.note("read the links' weights as routing metrics");
    }
    ++rows;
  });
  if (rows != 1 + nodes + links)
    throw InputError(fmt::format("{}: as an Inet file it announces {} nodes and {} links, but has {} rows for them",
                                 reader.name(), nodes, links, std::max<std::uint64_t>(rows, 1) - 1));
  return builder.finish();
}

}  // namespace popnetcod::formats
