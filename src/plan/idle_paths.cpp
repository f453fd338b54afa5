#include "plan/idle_paths.hpp"

#include <algorithm>
#include <ranges>

namespace popnetcod::plan {
namespace {

IdlePath worse(const IdlePath& a, const IdlePath& b) {
  return {std::max(a.seconds, b.seconds), std::min(a.bits_per_second, b.bits_per_second)};
}

}  // namespace

IdlePath through(const Plan& plan, const scenario::Network::Port& hop, std::span<const IdlePath> paths) {
  const net::LinkModel& link = plan.network.links[hop.link].model;
  const IdlePath& rest = paths[index(hop.neighbour)];
  return {rest.seconds + to_seconds(link.latency(plan.protocol.interest_size) +
                                    link.latency(plan.protocol.data_size(plan.largest_generation))),
          std::min(rest.bits_per_second, static_cast<double>(link.rate.bits_per_second))};
}

std::vector<IdlePath> idle_paths(const Plan& plan, net::DestinationId destination, Way way) {
  const net::RouteTable& table = plan.network.routes.at_start(destination);
  std::vector<IdlePath> paths(plan.network.nodes.size());
  for (const NodeId node : table.order | std::views::reverse) {
    IdlePath& own = paths[index(node)];
    for (const net::Hop hop : table.onward_of(node)) {
      const IdlePath path = through(plan, plan.network.nodes[index(node)].faces[index(hop.face)], paths);
      if (way == Way::worst) own = worse(own, path);
      if (way == Way::quickest && (own.seconds == 0 || path.seconds < own.seconds)) own = path;
    }
  }
  return paths;
}

IdlePath farthest_content(const Plan& plan, Way way) {
  std::map<std::pair<net::DestinationId, scenario::Role>, IdlePath> known;
  const auto farthest = [&](net::DestinationId destination, scenario::Role from) {
    const auto [found, is_new] = known.try_emplace({destination, from});
    for (std::size_t node = 0;
         const IdlePath& path : is_new ? idle_paths(plan, destination, way) : std::vector<IdlePath>{}) {
      if (plan.network.nodes[node++].role == from) found->second = worse(found->second, path);
    }
    return found->second;
  };
  IdlePath worst;
  for (const content::Prefix& prefix : plan.directory.prefixes) {
    IdlePath first_leg;
    for (const content::Prefix::Waypoint& waypoint : prefix.waypoints)
      first_leg = worse(first_leg, farthest(waypoint.destination, scenario::Role::client));
    for (const net::DestinationId source : prefix.sources) {
      const IdlePath last_leg =
          farthest(source, prefix.waypoints.empty() ? scenario::Role::client : scenario::Role::router);
      worst = worse(worst, {first_leg.seconds + last_leg.seconds, worse(first_leg, last_leg).bits_per_second});
    }
  }
  return worst;
}

}  // namespace popnetcod::plan
