#pragma once

#include "coding/coder.hpp"
#include "engine/cluster.hpp"
#include "engine/engine.hpp"
#include "simulation/plan.hpp"

namespace popnetcod::simulation {

/// Carries packets to and from the neighbouring processes. Headers and coefficients cross after each window,
/// in one message each way; payloads follow when the payload stream is flushed.
class Border {
 public:
  struct Traffic {
    std::uint64_t packets = 0;
    std::uint64_t messages = 0;
    std::uint64_t bytes = 0;
  };

  Border(const Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace, engine::Cluster& cluster);

  /// Also replaces each of `least` by the least over all processes.
  void trade_packets(std::span<std::int64_t> least);
  /// Moves the payloads that the nodes of the next level need.
  void trade_payloads(coding::Level computed);

  /// What this process has sent.
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }

 private:
  using Event = engine::Event<ndn::Packet>;

  /// The payloads still to cross to or from one neighbour, by the level of the node they are for.
  struct Owed {
    std::vector<std::vector<coding::PayloadId>> outgoing;
    std::vector<std::vector<coding::PayloadId>> incoming;
  };

  void pack_packets(engine::Cluster::Parcel& parcel, Owed& owed);
  void unpack_packets(const engine::Cluster::Parcel& parcel, Owed& owed);
  void find_payloads(std::vector<coding::PayloadId>& payloads);
  void exchange(std::span<std::int64_t> least);

  const Plan& plan_;
  engine::Engine<ndn::Packet>& engine_;
  coding::Workspace& workspace_;
  engine::Cluster& cluster_;
  coding::Coder coder_;
  std::vector<engine::Cluster::Parcel> parcels_;
  std::vector<Owed> owed_;
  std::vector<Event> events_;
  std::vector<kernels::Address> rows_;
  Traffic traffic_;
};

}  // namespace popnetcod::simulation
