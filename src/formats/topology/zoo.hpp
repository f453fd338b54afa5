#pragma once

#include "formats/topology/topology_builder.hpp"
#include "text/json_records.hpp"

namespace popnetcod::formats {

/// The meaning of the Topology Zoo's and TopoHub's attributes, which GraphML, GML, JSON and SNDlib share.
class ZooGraph {
 public:
  /// By name, in lower case.
  using Attributes = text::Fields;

  explicit ZooGraph(std::string format) : builder_(std::move(format), TopologyBuilder::Repeats::add_rates) {}

  /// Before any node.
  void set_directed();
  void add_node(std::string_view id, const Attributes& attributes);
  void add_edge(std::string_view source, std::string_view target, const Attributes& attributes);
  void note(const std::string& message) { builder_.note(message); }
  Topology finish();

 private:
  TopologyBuilder builder_;
  std::size_t junctions_ = 0;
  bool is_on_earth_ = true;  ///< Otherwise the positions are only for drawing.
};

}  // namespace popnetcod::formats
