#pragma once

#include "base/portable_math.hpp"
#include "popnetcod/cache_policy.hpp"

// The field's placement rules: does this router store an arriving packet?
namespace popnetcod::policy {

struct LeaveCopyEverywhere {
  bool operator()(RouterView& /*router*/, const DataArrival& /*data*/) const { return true; }
};

struct LeaveCopyDown {
  bool operator()(RouterView& /*router*/, const DataArrival& data) const { return data.above.routers == 0; }
};

struct FixedProbability {
  double probability;
  bool operator()(RouterView& router, const DataArrival& /*data*/) const { return router.random() < probability; }
};

/// ProbCache: N / (10 * own capacity) * (x / c)^c.
struct ProbCache {
  bool operator()(RouterView& router, const DataArrival& data) const {
    const auto own = static_cast<double>(router.capacity());
    const double x = data.above.routers + 1;
    const double c = (data.served_by_store ? 1 : 0) + x + data.below.routers;
    const double n = data.above.capacity + own + data.below.capacity;
    return router.random() < n / (10 * own) * portable_pow(x / c, c);
  }
};

/// "Cache less for more": the most central router below the serving node; on a tie, the one nearer the client.
struct MostCentral {
  bool operator()(RouterView& router, const DataArrival& data) const {
    return router.centrality() >= data.above.highest_centrality &&
           (data.below.routers == 0 || router.centrality() > data.below.highest_centrality);
  }
};

struct EdgeOnly {
  bool operator()(RouterView& router, const DataArrival& /*data*/) const { return router.is_edge(); }
};

}  // namespace popnetcod::policy
