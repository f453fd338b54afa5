#pragma once

#include <boost/pending/disjoint_sets.hpp>
#include <cstdint>

namespace popnetcod {

/// Union-find over 0 .. size - 1.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : sets_(size) {}
  std::uint32_t find(std::size_t element) { return static_cast<std::uint32_t>(sets_.find_set(element)); }
  void join(std::size_t a, std::size_t b) { sets_.union_set(a, b); }

 private:
  boost::disjoint_sets_with_storage<> sets_;
};

}  // namespace popnetcod
