#include "scenario/next_hops.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/limits.hpp"

namespace popnetcod::scenario {

// Where several targets lie behind one face, it has the cost of the last, as in ndnSIM.
NextHops::NextHops(const Network& network, const Neighbours& neighbours, const Settings& settings,
                   const Destination& destination, const std::vector<bool>& is_down)
    : network_(network),
      neighbours_(neighbours),
      settings_(settings),
      is_down_(is_down),
      distances_(distances_to(destination.targets, network, neighbours, is_down)),
      costs_(2 * network.links.size(), unreachable) {
  if (settings.routes_to_each_source()) {
    steps_ = destination.targets.size() * network.links.size();
    for (const NodeId& target : destination.targets) {
      if (steps_ > limits::routing_steps)
        settings.fail("topology.routing", "the network has too many sources and links for this rule; use `multipath`");
      const std::vector<Distance> distances = distances_to({&target, 1}, network, neighbours, is_down);
      settings.routing == "all" ? take_all_without_return(distances) : take_first_steps(distances);
    }
  } else {
    take_nearer(settings.routing == "shortest");
  }
  if (!destination.own_hops.empty()) take_own(destination);
}

Distance NextHops::through(const Neighbour& next, Distance there) const {
  if (there == unreachable || is_down_[next.link] || network_.nodes[next.node].role == Role::client) return unreachable;
  return {there.first + cost_of(network_.links[next.link]), there.second};
}

void NextHops::take_nearer(bool only_shortest) {
  for (std::size_t node = 0; node < neighbours_.size(); ++node) {
    const bool is_client = network_.nodes[node].role == Role::client;
    for (const Neighbour& next : neighbours_[node]) {
      if ((is_client || distances_[next.node] < distances_[node]) &&
          (!only_shortest || through(next).first == distances_[node].first))
        costs_[end_of(network_, next.link, node)] = through(next);
    }
  }
}

const Neighbour* NextHops::first_step(std::size_t node, std::span<const Distance> distances) const {
  if (distances[node] == unreachable || distances[node].second == 0) return nullptr;
  const Distance wanted{distances[node].first, distances[node].second - 1};
  return &*std::ranges::find(neighbours_[node], wanted,
                             [&](const Neighbour& next) { return through(next, distances[next.node]); });
}

void NextHops::take_first_steps(std::span<const Distance> distances) {
  for (std::size_t node = 0; node < neighbours_.size(); ++node) {
    if (const Neighbour* const next = first_step(node, distances))
      costs_[end_of(network_, next->link, node)] = through(*next, distances[next->node]);
  }
}

// Without a node, only those below it in the tree of shortest paths are farther away. So only they are searched again.
void NextHops::take_all_without_return(std::span<const Distance> distances) {
  std::vector<std::vector<std::uint32_t>> children(distances.size());
  for (std::uint32_t node = 0; node < distances.size(); ++node) {
    const Neighbour* const parent = first_step(node, distances);
    if (parent == nullptr || network_.nodes[node].role == Role::client) continue;
    children[parent->node].push_back(node);
    steps_ += distances[node].second * neighbours_[node].size();
  }
  if (steps_ > limits::routing_steps)
    settings_.fail("topology.routing", "the network has too many long paths for `all`; use `multipath`");

  std::vector<Distance> without(distances.begin(), distances.end());
  for (std::uint32_t node = 0; node < distances.size(); ++node) {
    if (distances[node] == unreachable || distances[node].second == 0) continue;
    std::vector below{node};
    for (std::size_t i = 0; i < below.size(); ++i) {
      without[below[i]] = unreachable;
      std::ranges::copy(children[below[i]], std::back_inserter(below));
    }
    std::vector<std::uint32_t> rim;
    for (const std::uint32_t lower : std::span(below).subspan(1)) {
      for (const Neighbour& next : neighbours_[lower]) {
        if (const Distance way = through(next, without[next.node]); way != unreachable)
          without[lower] = std::min(without[lower], {way.first, way.second + 1});
      }
      if (without[lower] != unreachable) rim.push_back(lower);
    }
    spread_distances(rim, without, network_, neighbours_, [&](const Neighbour& next) {
      return next.node != node && !is_down_[next.link] && network_.nodes[next.node].role != Role::client;
    });
    for (const Neighbour& next : neighbours_[node]) {
      if (const Distance cost = through(next, without[next.node]); cost != unreachable)
        costs_[end_of(network_, next.link, node)] = cost;
    }
    for (const std::uint32_t lower : below) without[lower] = distances[lower];
  }
}

void NextHops::take_own(const Destination& destination) {
  for (const OwnHop& own : destination.own_hops) {
    for (const Neighbour& next : neighbours_[index(own.node)]) {
      if (!network_.links[next.link].model.is_inner) costs_[end_of(network_, next.link, index(own.node))] = unreachable;
    }
  }
  for (const OwnHop& own : destination.own_hops) {
    if (network_.nodes[index(own.neighbour)].role == Role::source &&
        std::ranges::count(destination.targets, own.neighbour) == 0)
      continue;  // It has other objects of a content that is spread.
    for (const Neighbour& next : neighbours_[index(own.node)]) {
      if (next.node == index(own.neighbour)) costs_[end_of(network_, next.link, index(own.node))] = {own.cost, 0};
    }
  }
  std::ranges::fill(distances_, unreachable);
  std::vector<std::uint32_t> targets;
  for (const NodeId target : destination.targets) distances_[targets.emplace_back(index(target))] = {0, 0};
  spread_distances(targets, distances_, network_, neighbours_, [&](const Neighbour& lower) {
    return costs_[end_of(network_, lower.link, lower.node)] != unreachable;
  });
}

}  // namespace popnetcod::scenario
