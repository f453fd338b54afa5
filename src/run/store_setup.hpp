#pragma once

#include "cache/manager.hpp"
#include "plan/plan.hpp"

namespace popnetcod::run {

inline cache::StoreSetup store_setup(const plan::Plan& plan, NodeId router) {
  const plan::Store& store = plan.stores[index(router)];
  const scenario::Network::Node& node = plan.network.nodes[index(router)];
  cache::StoreSetup setup{*store.policy,
                          router,
                          store.capacity,
                          node.downstream_faces,
                          node.is_edge,
                          store.centrality,
                          plan.settings.interest_lifetime,
                          plan.directory,
                          Random(plan.settings.seed, Purpose::policy, index(router))};
  if (store.controller != nullptr)
    setup.make = [&store, router](RouterView& view) { return store.controller->make_policy(router, view); };
  return setup;
}

}  // namespace popnetcod::run
