#pragma once

#include "engine/partition.hpp"
#include "ndn/packet.hpp"
#include "scenario/network.hpp"
#include "simulation/demand.hpp"

namespace popnetcod::simulation {

/// A scenario with all its files read and all its choices made. Making one finds any bad input.
/// It serves one simulation, since that uses up its trace.
class Plan {
 public:
  struct Store {
    const PolicyInfo* policy = nullptr;
    std::size_t capacity = 0;
  };

  explicit Plan(scenario::Settings given, const formats::ReadingProgress& on_reading = {});

  [[nodiscard]] std::size_t largest_generation() const;
  /// The least time that a packet needs to cross the link.
  [[nodiscard]] Duration least_latency(const scenario::Network::Link& link) const;
  /// What the node is expected to need at its peak, in bytes.
  [[nodiscard]] double memory(std::size_t node) const;
  /// The part of all nodes' memory that lies on a device, with or without their rows.
  [[nodiscard]] double device_memory(bool with_rows) const;
  /// What a process needs besides its nodes.
  [[nodiscard]] double base_memory() const;

  const scenario::Settings settings;
  const scenario::Network network;
  const Demand demand;
  const ndn::Protocol protocol;
  std::vector<Store> stores;      ///< By node.
  std::vector<float> centrality;  ///< By node.
  engine::WorkGraph load;         ///< In units of one client's requests.
  std::vector<std::string> notes;

 private:
  /// What the node is expected to hold at its peak.
  [[nodiscard]] double packets_held(std::size_t node) const;
  void choose_stores();
  void estimate_load();

  std::vector<double> interests_;  ///< Received by each node, in the units of `load`.
};

}  // namespace popnetcod::simulation
