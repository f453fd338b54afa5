#pragma once

#include <cstdint>
#include <vector>

#include "popnetcod/time.hpp"

namespace popnetcod::engine {

/// A network, weighted by the work expected at each node and the traffic expected on each link.
struct WorkGraph {
  struct Edge {
    std::uint32_t a;
    std::uint32_t b;
    double traffic;
    Duration latency;
  };

  std::vector<double> work;
  std::vector<Edge> edges;
};

/// No split cuts a link of less latency: windows that short would be nearly empty.
inline constexpr Duration shortest_cut = std::chrono::microseconds(250);

/// Gives each node a part, so that all have about the same work and little traffic crosses. Neighbouring parts
/// are close in the network. A part can be empty.
std::vector<std::uint32_t> split_in_order(const WorkGraph& graph, std::size_t count);

/// Equal parts with a smaller cut, through METIS where it is built in. The result is the same on every process.
std::vector<std::uint32_t> split_evenly(const WorkGraph& graph, std::size_t parts);

}  // namespace popnetcod::engine
