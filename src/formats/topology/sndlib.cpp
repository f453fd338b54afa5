// SNDlib's native format: sections in brackets, of which NODES and LINKS are the network.
#include <fmt/format.h>

#include <algorithm>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_file.hpp"
#include "formats/topology/zoo.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

/// id [( longitude latitude )]
void add_sndlib_node(std::span<const std::string_view> words, ZooGraph& graph) {
  if (words.size() == 1 || (words.size() == 3 && words[1] == "(")) return graph.add_node(words[0], {});
  if (words.size() != 5 || words[1] != "(") throw InputError("a node must be its id and ( longitude latitude )");
  graph.add_node(words[0], {{"lon", fmt::format("{}", text::parse_number(words[2]))},
                            {"lat", fmt::format("{}", text::parse_number(words[3]))}});
}

/// id ( source target ) capacity its-cost routing-cost set-up-cost ( capacities that can be bought )
void add_sndlib_link(std::span<const std::string_view> words, ZooGraph& graph) {
  if (words.size() < 9 || words[1] != "(" || words[4] != ")")
    throw InputError("a link must be its id, ( source target ), its capacity and three costs");
  ZooGraph::Attributes attributes;
  if (text::parse_number(words[5], 0) > 0) {
    attributes["capacity"] = std::string(words[5]) + "Mbps";
    graph.note("read the pre-installed capacities as Mbit/s");
  }
  if (text::parse_number(words[7], 0) > 0) {
    attributes["metric"] = words[7];
    graph.note("read the routing costs as metrics");
  }
  if (words.size() > 11) graph.note("the links' capacity modules are for sale, not installed, and are left out");
  graph.add_edge(words[2], words[3], attributes);
}

}  // namespace

Topology read_sndlib(text::LineReader& reader) {
  ZooGraph graph("SNDlib native");
  std::string section;
  std::ptrdiff_t depth = 0;
  reader.for_each_line([&](std::string_view line) {
    std::string spaced;
    for (const char c : line.substr(0, line.find('#')))
      spaced += c == '(' || c == ')' ? std::string{' ', c, ' '} : std::string{c};
    const std::vector<std::string_view> words = text::words(spaced);
    if (words.empty() || words[0].starts_with('?')) return;
    if (depth == 0) {
      if (words.size() < 2 || words[1] != "(" || (words.size() > 2 && words[2] != ")"))
        throw InputError("a section must begin with its name and a bracket");
      section = text::lower(words[0]);
    } else if (section == "nodes" && words[0] != ")") {
      add_sndlib_node(words, graph);
    } else if (section == "links" && words[0] != ")") {
      add_sndlib_link(words, graph);
    }
    depth += std::ranges::count(words, "(") - std::ranges::count(words, ")");
    if (depth < 0) throw InputError("')' closes nothing");
  });
  if (depth > 0) reader.fail(fmt::format("the file ends inside the section {}", text::quote(section)));
  return graph.finish();
}

}  // namespace popnetcod::formats
