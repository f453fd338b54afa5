#pragma once

#include "base/units.hpp"
#include "host/cluster.hpp"
#include "popnetcod/registry.hpp"

namespace popnetcod::plan {

class Plan;

/// Runs a policy that needs more than each router's own view. Every process of a run has one, and they all know the
/// same.
class Controller {
 public:
  virtual ~Controller() = default;

  virtual std::unique_ptr<CachePolicy> make_policy(NodeId router, RouterView& view) = 0;
  /// Null leaves the router's forwarding as it is.
  virtual const StrategyInfo* strategy(NodeId /*router*/) { return nullptr; }

  /// Whole milliseconds; 0 for no ticks.
  [[nodiscard]] virtual Duration period() const { return {}; }
  /// At multiples of the period, while no node runs. Those after which nothing happened are left out. It is collective.
  virtual void tick(Instant /*now*/, host::Cluster& /*cluster*/) {}
};

}  // namespace popnetcod::plan
