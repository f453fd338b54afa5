#include "formats/topology/topology_file.hpp"
#include "formats/topology/zoo.hpp"
#include "text/words.hpp"
#include "text/xml.hpp"

namespace popnetcod::formats {
namespace {

/// Key ids differ from file to file, so data is known by its key's `attr.name`.
class Keys {
 public:
  explicit Keys(const text::XmlFile& file) {
    constexpr std::size_t most_defaults = 100;  // Every element copies them.
    for (const pugi::xml_node key : text::children(file.root(), "key")) {
      const std::string name = text::lower(text::attribute(key, "attr.name"));
      names_.emplace(text::attribute(key, "id"), name);
      const pugi::xml_node fallback = text::child(key, "default");
      if (fallback.empty() || text::attribute(key, "for") != "edge") continue;
      edge_defaults_[name] = text::trim(fallback.child_value()).substr(0, 100);
      if (edge_defaults_.size() > most_defaults) file.fail(key, "more than the limit of 100 keys have defaults");
    }
  }

  [[nodiscard]] ZooGraph::Attributes of_node(pugi::xml_node node) const { return with_data(node, {}); }
  [[nodiscard]] ZooGraph::Attributes of_edge(pugi::xml_node edge) const { return with_data(edge, edge_defaults_); }

 private:
  [[nodiscard]] ZooGraph::Attributes with_data(pugi::xml_node element, ZooGraph::Attributes attributes) const {
    for (const pugi::xml_node data : text::children(element, "data")) {
      const std::string_view key = text::attribute(data, "key");
      const auto name = names_.find(key);
      attributes[name == names_.end() ? text::lower(key) : name->second] = text::trim(data.child_value());
    }
    return attributes;
  }

  ZooGraph::Attributes names_;
  ZooGraph::Attributes edge_defaults_;
};

}  // namespace

Topology read_graphml(text::LineReader& reader) {
  const text::XmlFile file(reader, "graphml");
  const Keys keys(file);
  const std::vector<pugi::xml_node> graphs = text::children(file.root(), "graph");
  if (graphs.size() != 1)
    file.fail(file.root(), "the file must hold one graph, but has " + std::to_string(graphs.size()));
  if (const pugi::xml_node hyperedge = text::child(graphs[0], "hyperedge"))
    file.fail(hyperedge, "hyperedge elements are not supported");

  ZooGraph graph("GraphML");
  if (text::lower(text::attribute(graphs[0], "edgedefault")) == "directed") graph.set_directed();
  const std::vector<pugi::xml_node> nodes = text::children(graphs[0], "node");
  if (nodes.size() > limits::file_nodes)  // Before a million of them are built.
    file.at(nodes[limits::file_nodes], refuse_too_many_nodes);
  for (const pugi::xml_node node : nodes) {
    if (!text::child(node, "graph").empty()) file.fail(node, "graphs within nodes are not supported");
    file.at(node, [&] { graph.add_node(text::attribute(node, "id"), keys.of_node(node)); });
  }
  for (const pugi::xml_node edge : text::children(graphs[0], "edge")) {
    file.at(edge, [&] {
      graph.add_edge(text::attribute(edge, "source"), text::attribute(edge, "target"), keys.of_edge(edge));
    });
  }
  return graph.finish();
}

}  // namespace popnetcod::formats
