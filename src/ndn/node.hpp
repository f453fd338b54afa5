#pragma once

#include <span>
#include <vector>

#include "coding/coder.hpp"
#include "engine/shard.hpp"
#include "ndn/counters.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

using engine::FaceId;

struct NodeSetup {
  engine::Shard<Packet>& shard;
  coding::Coder& coder;
  const Protocol& protocol;
  NodeId id;
  std::uint64_t seed;
  std::vector<engine::Link> links;  ///< By face: the downstream ones, then the next hops.
  std::size_t downstream_faces;
  bool count_faces = false;
};

/// What routers, sources and clients have in common: faces, a coder, and counters.
class Node : public engine::Node<Packet> {
 public:
  explicit Node(NodeSetup setup)
      : engine::Node<Packet>(setup.shard, setup.id),
        coder_(setup.coder),
        protocol_(setup.protocol),
        random_(setup.seed, Purpose::forwarding, index(setup.id)),
        links_(std::move(setup.links)),
        face_counters_(setup.count_faces ? links_.size() : 0) {}

  [[nodiscard]] const NodeCounters& counters() const { return counters_; }
  [[nodiscard]] std::span<const engine::Link> links() const { return links_; }
  /// Empty unless the set-up asked for them.
  [[nodiscard]] std::span<const FaceCounters> face_counters() const { return face_counters_; }
  /// Interests that this node still waits on.
  [[nodiscard]] virtual std::size_t open_interests() const { return 0; }

 protected:
  void send_interest(FaceId face, const Packet& interest) {
    count(face, &FaceCounters::out, &FlowCounters::interests);
    transmit(links_[index(face)], protocol_.interest_size, [&] { return interest; });
  }

  /// Answers one Interest. code() states the work for the packet, unless the link drops it.
  template <class Code>
  void send_data(FaceId face, Packet header, Code code) {
    const std::size_t bytes = protocol_.data_size(header.generation_size);
    count(face, &FaceCounters::in, &FlowCounters::satisfied);
    count(face, &FaceCounters::out, &FlowCounters::data);
    count(face, &FaceCounters::out, &FlowCounters::data_bytes, bytes);
    transmit(links_[index(face)], bytes, [&] {
      const coding::CodedPacket coded = code();
      header.vector = coded.vector;
      header.payload = coded.payload;
      header.is_data = true;
      return header;
    });
  }

  void count_arrival(FaceId face, const Packet& packet) {
    if (face_counters_.empty()) return;
    count(face, &FaceCounters::in, packet.is_data ? &FlowCounters::data : &FlowCounters::interests);
    if (packet.is_data)
      count(face, &FaceCounters::in, &FlowCounters::data_bytes, protocol_.data_size(packet.generation_size));
  }

  void count(FaceId face, FlowCounters FaceCounters::* direction, std::uint64_t FlowCounters::* counter,
             std::uint64_t amount = 1) {
    if (!face_counters_.empty()) face_counters_[index(face)].*direction.*counter += amount;
  }

  /// Ties a delivery's time, node and name to its coefficients in the digest.
  [[nodiscard]] std::uint64_t delivery_salt(const Packet& data) const {
    return kernels::random_word(kernels::mix(index(id()) << 32U | index(data.name)),
                                static_cast<std::uint64_t>(now().time_since_epoch().count()));
  }

  coding::Coder& coder_;
  const Protocol& protocol_;
  coding::Coder::Ticket ticket_{};  ///< Of the check that the node waits for.
  Random random_;
  std::vector<engine::Link> links_;
  std::vector<FaceCounters> face_counters_;
  NodeCounters counters_;
};

}  // namespace popnetcod::ndn
