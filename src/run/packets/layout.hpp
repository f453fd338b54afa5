#pragma once

#include "engine/engine.hpp"
#include "host/cluster.hpp"
#include "plan/plan.hpp"

namespace popnetcod::run {

/// The shards that a worker takes turns with when rows are on a device.
inline constexpr std::size_t shards_in_turn = 2;

struct LayoutWishes {
  std::size_t threads = 1;
  bool large_batches = false;  ///< A GPU wants few shards.
  Duration sample_period{};    ///< The engine must be able to stop at its multiples. 0 if there is none.
};

/// Shares the nodes out among the processes, and this process's among its shards.
engine::Layout lay_out(const plan::Plan& plan, const LayoutWishes& wishes, const host::Cluster::Position& position);

}  // namespace popnetcod::run
