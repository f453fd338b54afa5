#pragma once

#include <span>
#include <vector>

#include "coding/coder.hpp"
#include "engine/shard.hpp"
#include "ndn/counters.hpp"
#include "ndn/fib.hpp"
#include "ndn/packet.hpp"
#include "ndn/repair.hpp"
#include "net/link.hpp"

namespace popnetcod::ndn {

struct NodeSetup {
  engine::Shard<Packet>& shard;
  coding::Coder& coder;
  HopChoice& hop_choice;
  const Protocol& protocol;
  const content::Directory& directory;
  NodeId id;
  std::uint64_t seed;
  std::vector<net::Link> links;  ///< By face.
  std::size_t first_upstream;    ///< Interests can leave on the faces from this one on.
  const StrategyInfo* own_strategy = nullptr;
  bool count_faces = false;
  bool is_client = false;
};

/// What routers, sources and clients have in common: faces, a coder, and counters.
class Node : public engine::Node<Packet> {
 public:
  /// Takes the set-up's links.
  explicit Node(NodeSetup& setup)
      : engine::Node<Packet>(setup.shard, setup.id),
        coder_(setup.coder),
        protocol_(setup.protocol),
        repair_(protocol_.repairs ? std::make_unique<Repair>(setup.links.size(), protocol_.interest_lifetime)
                                  : nullptr),
        random_(setup.seed, Purpose::forwarding, index(setup.id)),
        links_(std::move(setup.links)),
        fib_({setup.directory, setup.id, setup.is_client, protocol_.interest_lifetime, setup.own_strategy,
              links_.size()},
             setup.hop_choice, moment_, random_),
        face_counters_(setup.count_faces ? links_.size() : 0) {}

  [[nodiscard]] const NodeCounters& counters() const { return counters_; }
  [[nodiscard]] std::span<const net::Link> links() const { return links_; }
  /// Empty unless the set-up asked for them.
  [[nodiscard]] std::span<const FaceCounters> face_counters() const { return face_counters_; }
  /// Interests that this node still waits on.
  [[nodiscard]] virtual std::size_t open_interests() const { return 0; }

 protected:
  /// The packet to fill in, at once; null if it will not arrive.
  Packet* transmit(net::Link& link, std::size_t bytes, bool is_data = false) {
    const std::optional<Instant> arrival = link.transmit(now(), bytes, time_limit(), is_data);
    return arrival ? &post(link.far_end(), *arrival) : nullptr;
  }

  /// The label that the next Interest on the face will have.
  [[nodiscard]] Label next_label(Face face, PacketId id) const {
    return {id, repair_ ? repair_->sent(face).next() : Number{}};
  }

  /// For an Interest that starts here.
  Nonce new_nonce() {
    return protocol_.has_nonces ? id_at<Nonce>(kernels::random_word(index(id()), ++nonces_)) : Nonce{};
  }

  /// Returns the packet on its way, to be amended at once; null if the link drops it.
  Packet* send_interest(Face face, const Packet& interest) {
    count(face, &FaceCounters::out, &FlowCounters::interests);
    Packet* const sent =
        transmit(links_[index(face)], protocol_.interest_size + (interest.is_named ? sizeof(PacketId) : 0));
    if (sent != nullptr) *sent = interest;
    if (repair_) number_interest(face, interest, sent);
    return sent;
  }

  void send_nack(Face face, content::NameId name, std::uint16_t generation_size, Label answered) {
    count(face, &FaceCounters::out, &FlowCounters::nacks);
    Packet nack{.name = name, .number = answered.number, .generation_size = generation_size, .is_nack = true};
    if (protocol_.id_size(generation_size) > 0) nack.set_id(answered.id);
    if (repair_) nack.floor = repair_->note_answer(face, answered.number, now());
    if (Packet* const sent =
            transmit(links_[index(face)], protocol_.interest_size + protocol_.id_size(generation_size)))
      *sent = nack;
  }

  void send_probe(Face face, Packet probe) {
    probe.is_probe = true;
    if (Packet* const sent = transmit(links_[index(face)], protocol_.interest_size)) *sent = probe;
  }

  /// Answers one Interest. Unless the link drops the packet, fill() writes its header, and code() states its work.
  template <class Fill, class Code>
  void send_data(Face face, std::size_t generation_size, Label answered, Fill fill, Code code) {
    const std::size_t bytes = protocol_.data_size(generation_size);
    count(face, &FaceCounters::in, &FlowCounters::satisfied);
    count(face, &FaceCounters::out, &FlowCounters::data);
    count(face, &FaceCounters::out, &FlowCounters::data_bytes, bytes);
    const Number floor = repair_ ? repair_->note_answer(face, answered.number, now()) : Number{};
    Packet* const sent = transmit(links_[index(face)], bytes, true);
    if (sent == nullptr) return;
    fill(*sent);
    const coding::CodedPacket coded = code();
    sent->vector = coded.vector;
    if (coded.vector == kernels::Address::none) sent->set_id(answered.id);
    sent->payload = coded.payload;
    sent->number = answered.number;
    sent->floor = floor;
    sent->generation_size = static_cast<std::uint16_t>(generation_size);
    sent->is_data = true;
    sent->trail.hops += links_[index(face)].is_inner() ? 0 : 1;
    if (links_[index(face)].has_marked()) sent->is_marked = true;
  }

  void prefetch_route(Face face) const {
    prefetch_bytes(&links_[index(face)], 2 * cache_line);
    fib_.prefetch();
  }

  void note_arrival(Face face, const Packet& packet) {
    moment_ = {now(), packet.tag};
    if (face_counters_.empty()) return;
    if (packet.is_nack) return count(face, &FaceCounters::in, &FlowCounters::nacks);
    count(face, &FaceCounters::in, packet.is_data ? &FlowCounters::data : &FlowCounters::interests);
    if (packet.is_data)
      count(face, &FaceCounters::in, &FlowCounters::data_bytes, protocol_.data_size(packet.generation_size));
  }

  void count(Face face, FlowCounters FaceCounters::* direction, std::uint64_t FlowCounters::* counter,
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
  std::unique_ptr<Repair> repair_;  ///< Null without repair.
  coding::Coder::Ticket ticket_{};  ///< Of the check that the node waits for.
  cache::Moment moment_;            ///< For the parts.
  Random random_;
  std::vector<net::Link> links_;
  Fib fib_;
  std::vector<FaceCounters> face_counters_;
  NodeCounters counters_;

 private:
  std::uint64_t nonces_ = 0;

  [[gnu::noinline]] void number_interest(Face face, const Packet& interest, Packet* sent) {
    if (sent != nullptr) sent->number = repair_->sent(face).next();
    const Duration packet_time = links_[index(face)].least_time_for(protocol_.data_size(interest.generation_size));
    repair_->note_sent(face, interest, packet_time, now());
    wake_by(repair_->next_probe());
  }
};

}  // namespace popnetcod::ndn
