#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "coding/coder.hpp"
#include "ndn/name_table.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// The CS: for each name, the stored packets with their rank r, and σ for each downstream face.
/// Invariant: σ <= r.
///
/// A stale packet no longer counts in r, but keeps its room until a fresh one takes it or the policy evicts it. So a
/// policy need know nothing of freshness.
class ContentStore {
 public:
  ContentStore(NameTable& names, coding::Coder& coder, std::size_t faces, Duration sigma_reset)
      : names_(names),
        coder_(coder),
        faces_(faces),
        far_faces_(faces - std::min(faces, near_faces)),
        sigma_reset_(sigma_reset) {}

  /// Must precede any other use of a newly acquired slot.
  void prepare(Slot slot, std::size_t generation_size) {
    if (index(slot) == slots_) grow();
    if (generation(slot).rank() == 0) generation(slot) = coding::Generation(generation_size);
  }

  coding::Generation& generation(Slot slot) { return names_[slot].stored; }
  [[nodiscard]] const coding::Generation& generation(Slot slot) const { return names_[slot].stored; }
  /// The request for which a source last sent a packet that was stored. To that request it is no hit.
  RequestId& fetched_for(Slot slot) { return names_[slot].fetched_for; }
  void prefetch(Slot slot) const {
    names_.prefetch(slot);
    if (far_faces_ > 0 && index(slot) < slots_) prefetch_bytes(&far_sent_[index(slot) * far_faces_]);
  }
  /// Packets, over all names.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// σ, which returns to 0 after a silence on the face if the protocol says so.
  [[nodiscard]] std::size_t sent(Slot slot, std::size_t face, Instant now) const {
    if (!last_asked_.empty() && now - last_asked_[index(slot) * faces_ + face] >= sigma_reset_) return 0;
    return face < near_faces ? names_[slot].sent[face] : far_sent_[index(slot) * far_faces_ + face - near_faces];
  }
  /// ξ = r − σ.
  [[nodiscard]] std::size_t unsent(Slot slot, std::size_t face, Instant now) const {
    return generation(slot).rank() - sent(slot, face, now);
  }

  void note_interest(Slot slot, std::size_t face, Instant now) {
    if (last_asked_.empty()) return;
    sigma(slot, face) = static_cast<std::uint16_t>(sent(slot, face, now));
    last_asked_[index(slot) * faces_ + face] = now;
  }

  void note_sent(Slot slot, std::size_t face) {
    if (sigma(slot, face) < generation(slot).rank()) ++sigma(slot, face);
  }

  /// The room that the name takes up.
  [[nodiscard]] std::size_t held(Slot slot) const { return generation(slot).rank() + stale(slot); }
  [[nodiscard]] std::size_t stale(Slot slot) const { return index(slot) < ages_.size() ? ages_[index(slot)].stale : 0; }

  /// A generation goes stale with its oldest packet, since every recode would have that in it.
  void age(Slot slot, Duration freshness, Instant now) {
    if (index(slot) >= ages_.size()) ages_.resize(index(slot) + 1);
    Age& age = ages_[index(slot)];
    if (generation(slot).rank() > 0 && now - age.oldest >= freshness) {
      age.stale = static_cast<std::uint16_t>(held(slot));
      lower_sigma(slot, generation(slot).rank());
      coder_.clear(generation(slot));
    }
  }

  /// Takes a stale packet's room, if the name has one.
  void insert(Slot slot, const coding::CodedPacket& packet, Instant now) {
    if (held(slot) == 0) names_.hold(slot);
    if (generation(slot).rank() == 0 && index(slot) < ages_.size()) ages_[index(slot)].oldest = now;
    if (stale(slot) > 0) {
      --ages_[index(slot)].stale;
    } else {
      ++size_;
    }
    coder_.store(generation(slot), packet);
  }

  /// Stale packets go first.
  void evict(Slot slot, std::size_t packets, std::uint64_t seed, bool mixes) {
    size_ -= packets;
    for (; packets > 0 && stale(slot) > 0; --packets) --ages_[index(slot)].stale;
    if (packets > 0) coder_.evict(generation(slot), packets, seed, mixes);
    lower_sigma(slot, packets);
    if (held(slot) == 0) names_.release(slot);
  }

 private:
  struct Age {
    Instant oldest{};
    std::uint16_t stale = 0;
  };

  static constexpr std::size_t near_faces = std::tuple_size_v<decltype(NameTable::Entry::sent)>;

  std::uint16_t& sigma(Slot slot, std::size_t face) {
    return face < near_faces ? names_[slot].sent[face] : far_sent_[index(slot) * far_faces_ + face - near_faces];
  }

  void lower_sigma(Slot slot, std::size_t packets) {
    const auto lower = [by = static_cast<std::uint16_t>(packets)](std::uint16_t& sent) { sent -= std::min(sent, by); };
    std::ranges::for_each(names_[slot].sent, lower);
    std::ranges::for_each(std::span(far_sent_).subspan(index(slot) * far_faces_, far_faces_), lower);
  }

  [[gnu::noinline]] void grow() {
    far_sent_.resize(++slots_ * far_faces_);
    if (sigma_reset_ > Duration::zero()) last_asked_.resize(slots_ * faces_);
  }

  NameTable& names_;
  coding::Coder& coder_;
  std::size_t faces_;
  std::size_t far_faces_;  ///< Those whose σ has no room in the name's entry.
  Duration sigma_reset_;
  std::size_t size_ = 0;
  std::size_t slots_ = 0;
  std::vector<std::uint16_t> far_sent_;
  std::vector<Instant> last_asked_;  ///< Empty if σ never resets.
  std::vector<Age> ages_;            ///< Empty if nothing goes stale.
};

}  // namespace popnetcod::ndn
