#pragma once

#include "host/cluster.hpp"
#include "ndn/strategy.hpp"

namespace popnetcod::plan {

class Plan;

/// Runs a policy that needs more than each router's own view. Every process of a run has one, and they all know the
/// same.
class Controller {
 public:
  virtual ~Controller() = default;

  virtual std::unique_ptr<CachePolicy> make_policy(NodeId router, RouterView& view) = 0;
  /// Null leaves the router's forwarding as it is.
  virtual const ndn::StrategyInfo* strategy(NodeId /*router*/) { return nullptr; }

  /// Whole milliseconds; 0 for no ticks.
  [[nodiscard]] virtual Duration period() const { return {}; }
  /// At multiples of the period, while no node runs. Those after which nothing happened are left out. It is collective.
  virtual void tick(Instant /*now*/, host::Cluster& /*cluster*/) {}
};

/// The PolicyInfo::make of such a policy, by which a plan knows it.
struct Controlled {
  /// For these routers, of a plan that is complete but for its controllers. Throws InputError if it cannot work there.
  std::unique_ptr<Controller> (*start)(const Plan& plan, std::span<const NodeId> routers);

  std::unique_ptr<CachePolicy> operator()(RouterView& /*router*/, const PolicyParameters& /*values*/) const {
    throw InputError("this policy sees the whole network, so only a simulation can make it");
  }
};

template <class Kind>
std::unique_ptr<Controller> start(const Plan& plan, std::span<const NodeId> routers) {
  return std::make_unique<Kind>(plan, routers);
}

}  // namespace popnetcod::plan
