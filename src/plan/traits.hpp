#pragma once

#include "content/directory.hpp"
#include "plan/contents.hpp"
#include "plan/controller.hpp"
#include "plan/stores.hpp"

namespace popnetcod {

/// A policy has the first, and a strategy the other two.
struct PartTraits {
  /// For these routers, of a plan that is complete but for its controllers. Throws InputError if it cannot work there.
  std::unique_ptr<plan::Controller> (*controller)(const plan::Plan& plan, std::span<const NodeId> routers) = nullptr;

  /// The routers by way of which these clients' Interests go.
  std::vector<NodeId> (*waypoints)(const plan::Content& content, std::span<const NodeId> clients,
                                   const scenario::Network& network, std::span<const plan::Store> stores) = nullptr;
  /// Once the network has routes to them. The prefix stays where it is.
  std::unique_ptr<content::Detour> (*detour)(const content::Prefix& prefix, std::span<const NodeId> clients,
                                             const scenario::Network& network) = nullptr;
};

namespace plan {

/// A policy that this kind of controller runs.
template <class Kind>
PolicyInfo controlled(const std::string& name, const std::string& summary,
                      const std::vector<PartParameter>& parameters = {}) {
  static constexpr PartTraits traits{
      [](const Plan& plan, std::span<const NodeId> routers) -> std::unique_ptr<Controller> {
        return std::make_unique<Kind>(plan, routers);
      }};
  const auto refuse = [](RouterView&, const PartParameters&) -> std::unique_ptr<CachePolicy> {
    throw InputError("this policy sees the whole network, so only a simulation can make it");
  };
  return {.name = name, .summary = summary, .make = refuse, .parameters = parameters, .traits = &traits};
}

}  // namespace plan
}  // namespace popnetcod
