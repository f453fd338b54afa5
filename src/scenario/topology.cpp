#include "scenario/topology.hpp"

#include <fmt/format.h>

#include <boost/unordered/unordered_flat_map.hpp>

#include "scenario/limits.hpp"
#include "text/encoding.hpp"

namespace popnetcod::scenario {

void make_names_distinct(std::vector<Topology::Node>& nodes) {
  boost::unordered_flat_map<std::string, std::size_t> uses;
  for (Topology::Node& node : nodes) {
    node.name = text::one_word(std::move(node.name));
    if (node.name.starts_with('#')) node.name.front() = '_';
    const std::string plain = node.name;
    while (!uses.try_emplace(node.name, 1).second)
      node.name = fmt::format("{}_{}", text::one_word(plain.substr(0, limits::name_bytes - 10)), ++uses[plain]);
  }
}

}  // namespace popnetcod::scenario
