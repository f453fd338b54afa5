#pragma once

#include "plan/plan.hpp"
#include "policy/object_policy.hpp"

namespace popnetcod::central {

/// The requests that a scenario is expected to make for one object.
struct Forecast {
  struct Share {
    std::shared_ptr<const std::vector<NodeId>> clients;
    double requests;  ///< By each.
  };

  policy::ObjectId id;
  content::Object object;
  std::vector<Share> shares;
};

/// Of each class's demand, the most requested objects, up to `packets` in all. A trace is shared equally by its
/// clients. Unless the rule always takes the same, a viewer is taken to fill its buffer at the lowest representation,
/// and then to watch the highest below the rate of its links.
std::vector<Forecast> forecast_demand(const plan::Plan& plan, double packets);

/// It returns at least so many. This takes no time, so that a forecast that is too large need not be begun.
double fewest_forecasts(const plan::Plan& plan, double packets);

}  // namespace popnetcod::central
