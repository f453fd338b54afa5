#pragma once

#include <map>

#include "formats/topology/topology_builder.hpp"

namespace popnetcod::formats {

/// The meaning of the Topology Zoo's attributes, which GraphML and GML share.
class ZooGraph {
 public:
  /// By name, in lower case.
  using Attributes = std::map<std::string, std::string, std::less<>>;

  explicit ZooGraph(std::string format) : builder_(std::move(format), TopologyBuilder::Repeats::add_rates) {}

  /// Before any node.
  void set_directed();
  void add_node(std::string_view id, const Attributes& attributes);
  void add_edge(std::string_view source, std::string_view target, const Attributes& attributes);
  Topology finish();

 private:
  TopologyBuilder builder_;
  std::size_t junctions_ = 0;
  std::size_t delays_from_distance_ = 0;
};

}  // namespace popnetcod::formats
