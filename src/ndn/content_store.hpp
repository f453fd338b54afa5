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
      : names_(names), coder_(coder), faces_(faces), sigma_reset_(sigma_reset) {}

  /// Must precede any other use of a newly acquired slot.
  void prepare(Slot slot, std::size_t generation_size) {
    if (index(slot) >= generations_.size()) {
      generations_.resize(index(slot) + 1);
      fetched_for_.resize(generations_.size());
      sent_.resize(generations_.size() * faces_);
      if (sigma_reset_ > Duration::zero()) last_asked_.resize(sent_.size());
    }
    if (generation(slot).rank() == 0) generation(slot) = coding::Generation(generation_size);
  }

  coding::Generation& generation(Slot slot) { return generations_[index(slot)]; }
  [[nodiscard]] const coding::Generation& generation(Slot slot) const { return generations_[index(slot)]; }
  /// The request for which a source last sent a packet that was stored. To that request it is no hit.
  RequestId& fetched_for(Slot slot) { return fetched_for_[index(slot)]; }
  /// Packets, over all names.
  [[nodiscard]] std::size_t size() const { return size_; }

  /// σ, which returns to 0 after a silence on the face if the protocol says so.
  [[nodiscard]] std::size_t sent(Slot slot, std::size_t face, Instant now) const {
    const std::size_t cell = index(slot) * faces_ + face;
    return !last_asked_.empty() && now - last_asked_[cell] >= sigma_reset_ ? 0 : sent_[cell];
  }

  /// ξ = r − σ.
  [[nodiscard]] std::size_t unsent(Slot slot, std::size_t face, Instant now) const {
    return generation(slot).rank() - sent(slot, face, now);
  }

  void note_interest(Slot slot, std::size_t face, Instant now) {
    if (last_asked_.empty()) return;
    sent_[index(slot) * faces_ + face] = static_cast<std::uint16_t>(sent(slot, face, now));
    last_asked_[index(slot) * faces_ + face] = now;
  }

  void note_sent(Slot slot, std::size_t face) {
    std::uint16_t& sigma = sent_[index(slot) * faces_ + face];
    if (sigma < generation(slot).rank()) ++sigma;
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

  void lower_sigma(Slot slot, std::size_t packets) {
    for (std::uint16_t& sigma : std::span(sent_).subspan(index(slot) * faces_, faces_))
      sigma = static_cast<std::uint16_t>(sigma - std::min<std::size_t>(sigma, packets));
  }

  NameTable& names_;
  coding::Coder& coder_;
  std::size_t faces_;
  Duration sigma_reset_;
  std::size_t size_ = 0;
  std::vector<coding::Generation> generations_;
  std::vector<RequestId> fetched_for_;
  std::vector<std::uint16_t> sent_;
  std::vector<Instant> last_asked_;  ///< Empty if σ never resets.
  std::vector<Age> ages_;            ///< Empty if nothing goes stale.
};

}  // namespace popnetcod::ndn
