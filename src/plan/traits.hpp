#pragma once

#include "content/directory.hpp"
#include "plan/contents.hpp"
#include "plan/controller.hpp"
#include "plan/guide.hpp"
#include "plan/stores.hpp"

namespace popnetcod {

/// A policy has the first two, and a strategy some of the others.
struct PartTraits {
  /// For these routers, of a plan that is complete but for its controllers. Throws InputError if it cannot work there.
  std::unique_ptr<plan::Controller> (*controller)(const plan::Plan& plan, std::span<const NodeId> routers) = nullptr;
  /// Why it cannot run such a store in the request engine; empty if it can.
  std::string (*needs_packets)(const plan::Plan& plan, const plan::Store& store) = nullptr;

  /// The routers by way of which these clients' Interests go.
  std::vector<NodeId> (*waypoints)(const plan::Content& content, std::span<const NodeId> clients,
                                   const scenario::Network& network, std::span<const plan::Store> stores) = nullptr;
  /// Once the network has routes to them. The prefix stays where it is.
  std::unique_ptr<content::Detour> (*detour)(const content::Prefix& prefix, std::span<const NodeId> clients,
                                             const scenario::Network& network) = nullptr;
  /// The same. With this, clients also have routes to each source.
  std::unique_ptr<plan::Guide> (*guide)(const content::Prefix& prefix, const scenario::Network& network) = nullptr;
};

namespace plan {

template <class Kind>
std::unique_ptr<Guide> make_guide(const content::Prefix& prefix, const scenario::Network& network) {
  return std::make_unique<Kind>(prefix, network);
}

/// A policy that this kind of controller runs.
template <class Kind>
PolicyInfo controlled(const std::string& name, const std::string& summary,
                      const std::vector<PartParameter>& parameters = {}) {
  static constexpr PartTraits traits{
      [](const Plan& plan, std::span<const NodeId> routers) -> std::unique_ptr<Controller> {
        return std::make_unique<Kind>(plan, routers);
      },
      Kind::needs_packets};
  const auto refuse = [](RouterView&, const PartParameters&) -> std::unique_ptr<CachePolicy> {
    throw InputError("this policy sees the whole network, so only a simulation can make it");
  };
  return {.name = name, .summary = summary, .make = refuse, .parameters = parameters, .traits = &traits};
}

}  // namespace plan
}  // namespace popnetcod
