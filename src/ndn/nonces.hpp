#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include "ndn/router.hpp"

namespace popnetcod::ndn {

/// Makes a router of any protocol safe on routes with loops. As in NFD, it answers a copy of a pending Interest with a
/// Nack, and takes one that comes after the answer for new. Since a store may not have that answer, such copies could
/// circle for ever; so an Interest is also refused once it has come as often as the router has faces.
template <class Base>
class CheckingNonces : public Base {
 public:
  using Base::Base;
  using Next = typename Base::Next;

  Next receive(Face face, const Packet& packet) override {
    if (packet.is_data || packet.is_nack || !is_duplicate(face, packet)) return Base::receive(face, packet);
    this->note_arrival(face, packet);
    this->counters_.interests += packet.warm_up ? 0 : 1;
    ++this->counters_.duplicates;
    this->send_nack(face, packet.name, packet.generation_size, packet.label());
    return Next::go_on;
  }

 private:
  struct Seen {
    Face face{};  ///< On which it was last taken.
    std::uint16_t times = 0;
  };

  bool is_duplicate(Face face, const Packet& interest) {
    Seen& seen = seen_of(index(interest.name) << 32U | index(interest.nonce));
    if (seen.times == this->manager_.downstream_faces() || (seen.times > 0 && is_pending(interest, seen.face)))
      return true;
    seen = {face, static_cast<std::uint16_t>(seen.times + 1)};
    return false;
  }

  bool is_pending(const Packet& interest, Face face) {
    const content::Stop stop =
        this->fib_.directory().prefix_of(interest.name).stop_at(this->id(), interest.name, this->now());
    const std::optional<Slot> slot = this->store_.slots().find(stop.name);
    return slot && this->pit_.entry(*slot) != nullptr && this->pit_.pending(*slot, face).count > 0;
  }

  /// A nonce is kept for at least a lifetime, and for at least NFD's 6 s.
  Seen& seen_of(std::uint64_t key) {
    if (this->now() >= forget_at_) {
      earlier_.swap(recent_);
      recent_.clear();
      forget_at_ = this->now() + std::max<Duration>(std::chrono::seconds(6), this->protocol_.interest_lifetime);
    }
    const auto [own, is_new] = recent_.try_emplace(key);
    if (const auto old = is_new ? earlier_.find(key) : earlier_.end(); old != earlier_.end()) own->second = old->second;
    return own->second;
  }

  Instant forget_at_{};
  boost::unordered_flat_map<std::uint64_t, Seen> recent_;  ///< By name and nonce.
  boost::unordered_flat_map<std::uint64_t, Seen> earlier_;
};

}  // namespace popnetcod::ndn
