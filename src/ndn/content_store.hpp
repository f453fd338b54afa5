#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/face_table.hpp"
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
        sigma_reset_(sigma_reset),
        far_sent_(faces - std::min(faces, near_faces)),
        last_asked_(resets() ? faces : 0) {}

  /// Must precede any other use of a newly acquired slot.
  void prepare(Slot slot, std::size_t generation_size) {
    if (index(slot) == far_sent_.rows()) grow();
    if (generation(slot).rank() > 0) return;
    generation(slot) = coding::Generation(generation_size);
    far_sent_.trim(index(slot));
    if (names_[slot].holds == 1) last_asked_.trim(index(slot));
  }

  coding::Generation& generation(Slot slot) { return names_[slot].stored; }
  [[nodiscard]] const coding::Generation& generation(Slot slot) const { return names_[slot].stored; }
  /// The request for which a source last sent a packet that was stored. To that request it is no hit.
  RequestId& fetched_for(Slot slot) { return names_[slot].fetched_for; }
  void prefetch(Slot slot) const {
    names_.prefetch(slot);
    far_sent_.prefetch(index(slot));
  }
  /// Packets, over all names.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// σ, which returns to 0 after a silence on the face if the protocol says so.
  [[nodiscard]] std::size_t sent(Slot slot, std::size_t face, Instant now) const {
    if (resets() && now - last_asked_.get(index(slot), face) >= sigma_reset_) return 0;
    return face < near_faces ? names_[slot].sent[face] : far_sent_.get(index(slot), face - near_faces);
  }
  /// ξ = r − σ.
  [[nodiscard]] std::size_t unsent(Slot slot, std::size_t face, Instant now) const {
    return generation(slot).rank() - sent(slot, face, now);
  }

  void note_interest(Slot slot, std::size_t face, Instant now) {
    if (!resets()) return;
    sigma(slot, face) = static_cast<std::uint16_t>(sent(slot, face, now));
    last_asked_.at(index(slot), face) = now;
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
    return face < near_faces ? names_[slot].sent[face] : far_sent_.at(index(slot), face - near_faces);
  }

  void lower_sigma(Slot slot, std::size_t packets) {
    const auto lower = [by = static_cast<std::uint16_t>(packets)](std::uint16_t& sent) { sent -= std::min(sent, by); };
    std::ranges::for_each(names_[slot].sent, lower);
    far_sent_.for_each(index(slot), [&](std::size_t /*face*/, std::uint16_t& sent) { lower(sent); });
  }

  [[nodiscard]] bool resets() const { return sigma_reset_ > Duration::zero(); }
  void grow() {
    far_sent_.grow_to(far_sent_.rows() + 1);
    last_asked_.grow_to(far_sent_.rows());
  }

  NameTable& names_;
  coding::Coder& coder_;
  Duration sigma_reset_;
  std::size_t size_ = 0;
  FaceTable<std::uint16_t> far_sent_;  ///< The σ that has no room in the name's entry.
  FaceTable<Instant> last_asked_;
  std::vector<Age> ages_;  ///< Empty if nothing goes stale.
};

}  // namespace popnetcod::ndn
