// networkx's node-link JSON: a list `nodes`, and a list `links` or `edges`, in any order.
#include <fmt/format.h>

#include <algorithm>

#include "formats/topology/topology_file.hpp"
#include "formats/topology/zoo.hpp"
#include "text/place.hpp"

namespace popnetcod::formats {

Topology read_node_link(text::LineReader& reader) {
  // Whether the graph is directed can come last, and decides what a repeated link means.
  std::size_t nodes = 0;
  std::size_t links = 0;
  const text::Fields graph_fields =
      read_json_records(reader, [&](const std::string& list, const text::Fields&, std::uint64_t) {
        if (list == "nodes" && ++nodes > limits::file_nodes) text::at(reader.place(), refuse_too_many_nodes);
        if ((list == "links" || list == "edges") && ++links > 2 * limits::file_links)
          text::at(reader.place(), refuse_too_many_links);
      });
  if (nodes == 0 || links == 0)
    throw InputError(reader.name() +
                     ": this JSON is no node-link graph, which has the lists 'nodes' and 'links' or 'edges'; "
                     "networkx's node_link_data writes one");

  ZooGraph graph("node-link JSON");
  if (graph_fields.contains("directed") && graph_fields.at("directed") == "true") graph.set_directed();
  const auto read_list = [&](std::initializer_list<std::string_view> names, auto add) {
    reader.rewind(limits::topology_bytes);
    read_json_records(reader, [&](const std::string& list, text::Fields fields, std::uint64_t line) {
      if (std::ranges::count(names, list) > 0)
        text::at(fmt::format("{}:{}", reader.name(), line), [&] { add(fields); });
    });
  };
  std::size_t position = 0;  // D3's nodes have no ids.
  read_list({"nodes"}, [&](text::Fields& node) {
    graph.add_node(node.try_emplace("id", std::to_string(position++)).first->second, node);
  });
  read_list({"links", "edges"}, [&](text::Fields& link) {
    if (!link.contains("source") || !link.contains("target"))
      throw InputError("a link needs a 'source' and a 'target'");
    graph.add_edge(link["source"], link["target"], link);
  });
  return graph.finish();
}

}  // namespace popnetcod::formats
