#pragma once

#include "scenario/paths.hpp"
#include "scenario/routing.hpp"

namespace popnetcod::scenario {

/// Numbers the two ends of each link.
inline std::size_t end_of(const Network& network, std::uint32_t link, std::size_t node) {
  return 2 * std::size_t{link} + (index(network.links[link].a) == node ? 0 : 1);
}

/// All nodes' next hops toward one destination, by the rule of `topology.routing` and the routes set by hand.
class NextHops {
 public:
  /// `is_down` is by link. Throws InputError if the rule would take too long on this network.
  NextHops(const Network& network, const Neighbours& neighbours, const Settings& settings,
           const Destination& destination, const std::vector<bool>& is_down);

  /// `unreachable` if the neighbour is no next hop.
  [[nodiscard]] Distance cost(std::size_t node, const Neighbour& next) const {
    return costs_[end_of(network_, next.link, node)];
  }
  /// From a node to the nearest target by way of this neighbour, whether or not that is a next hop.
  [[nodiscard]] Distance through(const Neighbour& next) const { return through(next, distances_[next.node]); }
  /// From each node to the nearest target, along next hops.
  [[nodiscard]] const std::vector<Distance>& distances() const { return distances_; }

 private:
  [[nodiscard]] Distance through(const Neighbour& next, Distance there) const;
  void take_nearer(bool only_shortest);
  /// The first link of one of each node's shortest paths.
  [[nodiscard]] const Neighbour* first_step(std::size_t node, std::span<const Distance> distances) const;
  void take_first_steps(std::span<const Distance> distances);
  void take_all_without_return(std::span<const Distance> distances);
  void take_own(const Destination& destination);

  const Network& network_;
  const Neighbours& neighbours_;
  const Settings& settings_;
  const std::vector<bool>& is_down_;
  std::vector<Distance> distances_;
  std::vector<Distance> costs_;  ///< By end of link.
  std::size_t steps_ = 0;
};

}  // namespace popnetcod::scenario
