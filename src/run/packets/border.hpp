#pragma once

#include "coding/coder.hpp"
#include "coding/payload_stream.hpp"
#include "engine/engine.hpp"
#include "host/cluster.hpp"
#include "plan/plan.hpp"

namespace popnetcod::run {

/// Carries packets to and from the neighbouring processes. Headers and coefficients cross after each window,
/// in one message each way; payloads follow when the payload stream is flushed.
class Border {
 public:
  struct Traffic {
    std::uint64_t packets = 0;
    std::uint64_t messages = 0;
    std::uint64_t bytes = 0;
  };

  Border(const plan::Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace,
         host::Cluster& cluster);

  /// Also replaces each of `least` by the least over all processes.
  void trade_packets(std::span<std::int64_t> least);
  /// Moves the payloads that have become ready, and makes `wave` that of all processes.
  void trade_payloads(coding::PayloadStream::Wave& wave);

  /// What this process has sent.
  [[nodiscard]] const Traffic& traffic() const { return traffic_; }

 private:
  using Event = engine::Event<ndn::Packet>;

  /// The payloads to cross to and from one neighbour in the next flush. Both sides list them in the same order.
  struct Owed {
    std::vector<coding::PayloadId> outgoing;  ///< `none` once sent.
    std::vector<coding::PayloadId> incoming;
  };

  void pack_packets();
  void unpack_packets();
  void exchange(std::span<std::int64_t> least);

  engine::Engine<ndn::Packet>& engine_;
  coding::Workspace& workspace_;
  host::Cluster& cluster_;
  coding::Coder coder_;
  std::vector<host::Cluster::Parcel> parcels_;
  std::vector<Owed> owed_;
  std::vector<Event> events_;
  host::Bytes vectors_;
  std::vector<kernels::Address> rows_;
  Traffic traffic_;
};

}  // namespace popnetcod::run
