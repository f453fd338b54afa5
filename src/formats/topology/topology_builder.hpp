#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <span>

#include "formats/vocabulary.hpp"

namespace popnetcod::formats {

/// What all topology readers share: nodes by key, the limits, self-loops and repeated links.
/// Its errors lack a place, which the reader adds.
class TopologyBuilder {
 public:
  /// What a second link between two nodes means.
  enum class Repeats : std::uint8_t {
    same_link,         ///< It is listed from both ends.
    add_rates,         ///< A bundle.
    parallel_one_way,  ///< A second link, unless it is listed the other way round.
  };

  TopologyBuilder(std::string format, Repeats repeats) : topology_{.format = std::move(format)}, repeats_(repeats) {}

  /// The key must be new. A node without a name is named by its key.
  NodeId declare(std::string_view key, Topology::Node node = {});
  [[nodiscard]] NodeId find(std::string_view key) const;
  NodeId find_or_declare(std::string_view key);
  Topology::Node& node(NodeId id) { return topology_.nodes[index(id)]; }

  /// The file says that a source or a client is to be attached here.
  void host(NodeId router, Role role) { topology_.hosts.emplace_back(router, role); }
  void connect(const Topology::Link& link);
  /// Each note is given once.
  void note(const std::string& message);

  /// Makes the names distinct.
  Topology finish();

 private:
  Topology topology_;
  Repeats repeats_;
  boost::unordered_flat_map<std::string, NodeId> ids_;
  boost::unordered_flat_map<std::pair<NodeId, NodeId>, std::size_t> first_links_;
  std::size_t link_rows_ = 0;
  std::size_t self_loops_ = 0;
  std::size_t merged_ = 0;
  std::size_t conflicts_ = 0;
};

[[noreturn]] void refuse_too_many_nodes();
[[noreturn]] void refuse_too_many_links();

}  // namespace popnetcod::formats
