#pragma once

#include "plan/plan.hpp"

namespace popnetcod::plan {

/// A way to the content on idle links, by the routes at the start.
struct IdlePath {
  double seconds = 0;                 ///< There and back.
  double bits_per_second = HUGE_VAL;  ///< Of its narrowest link.
};

/// Of a node's ways: the quickest, or one as slow as the slowest and as narrow as the narrowest.
enum class Way : bool { quickest, worst };

/// From each node.
std::vector<IdlePath> idle_paths(const Plan& plan, net::DestinationId destination, Way way);
/// The way from a face's neighbour, with the face's link before it.
IdlePath through(const Plan& plan, const scenario::Network::Port& hop, std::span<const IdlePath> paths);
/// The worst of the clients' ways of this kind to any content.
IdlePath farthest_content(const Plan& plan, Way way);

}  // namespace popnetcod::plan
