#pragma once

#include <algorithm>

#include "base/face_table.hpp"
#include "cache/slots.hpp"
#include "coding/coder.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// What a router's tables keep beside a name.
struct NameState {
  static constexpr std::uint32_t no_entry = UINT32_MAX;

  coding::Generation stored;
  std::uint32_t pit_entry = no_entry;
  /// The request for which a source last sent a packet that was stored. To that request it is no hit.
  RequestId fetched_for{};
  std::array<std::uint16_t, 6> sent{};  ///< σ of the first faces.
};

using NameTable = cache::Slots<NameState>;
static_assert(sizeof(NameTable::Entry) == cache_line);

/// The CS: for each name, the stored packets with their rank r, and σ for each downstream face. It is the shelf of a
/// cache::Manager. Invariant: σ <= r.
class ContentStore {
 public:
  ContentStore(coding::Coder& coder, std::size_t faces, Duration sigma_reset)
      : coder_(coder),
        sigma_reset_(sigma_reset),
        far_sent_(faces - std::min(faces, near_faces)),
        last_asked_(resets() ? faces : 0) {}

  NameTable& slots() { return names_; }
  [[nodiscard]] const NameTable& slots() const { return names_; }

  /// Finds or makes the name's slot, and holds it.
  Slot acquire(content::NameId name, std::size_t generation_size) {
    const Slot slot = names_.acquire(name);
    if (index(slot) == far_sent_.rows()) grow();
    if (rank(slot) > 0) return slot;
    generation(slot) = coding::Generation(generation_size);
    far_sent_.trim(index(slot));
    if (names_[slot].holds == 1) last_asked_.trim(index(slot));
    return slot;
  }

  coding::Generation& generation(Slot slot) { return names_[slot].stored; }
  RequestId& fetched_for(Slot slot) { return names_[slot].fetched_for; }
  [[nodiscard]] std::size_t rank(Slot slot) const { return names_[slot].stored.rank(); }
  [[nodiscard]] std::size_t generation_size(Slot slot) const { return names_[slot].stored.size(); }
  [[nodiscard]] static std::size_t packet_weight(Slot /*slot*/) { return 1; }
  [[nodiscard]] bool is_complete(Slot slot) const { return names_[slot].stored.complete(); }
  void prefetch(Slot slot) const {
    names_.prefetch(slot);
    far_sent_.prefetch(index(slot));
  }

  /// σ, which returns to 0 after a silence on the face if the protocol says so.
  [[nodiscard]] std::size_t sent(Slot slot, Face face, Instant now) const {
    if (resets() && now - last_asked_.get(index(slot), index(face)) >= sigma_reset_) return 0;
    return index(face) < near_faces ? names_[slot].sent[index(face)]
                                    : far_sent_.get(index(slot), index(face) - near_faces);
  }
  /// ξ = r − σ.
  [[nodiscard]] std::size_t unsent(Slot slot, Face face, Instant now) const {
    return rank(slot) - sent(slot, face, now);
  }

  void note_interest(Slot slot, Face face, Instant now) {
    if (!resets()) return;
    sigma(slot, face) = static_cast<std::uint16_t>(sent(slot, face, now));
    last_asked_.at(index(slot), index(face)) = now;
  }
  void note_sent(Slot slot, Face face) {
    if (sigma(slot, face) < rank(slot)) ++sigma(slot, face);
  }

  void drop(Slot slot, const cache::Drop& drop) {
    if (drop.fresh > 0 && before_drop) before_drop(slot);
    if (drop.fresh > 0) coder_.evict(generation(slot), drop.fresh, drop.seed, drop.mixes);
    if (drop.fresh > 0 && after_drop) after_drop(slot);
    const auto lower = [by = static_cast<std::uint16_t>(drop.packets)](std::uint16_t& sent) {
      sent -= std::min(sent, by);
    };
    std::ranges::for_each(names_[slot].sent, lower);
    far_sent_.for_each(index(slot), [&](std::size_t /*face*/, std::uint16_t& sent) { lower(sent); });
  }

  // If set, they hear of each name whose rank falls.
  std::function<void(Slot)> before_drop;
  std::function<void(Slot)> after_drop;

 private:
  static constexpr std::size_t near_faces = std::tuple_size_v<decltype(NameState::sent)>;

  std::uint16_t& sigma(Slot slot, Face face) {
    return index(face) < near_faces ? names_[slot].sent[index(face)]
                                    : far_sent_.at(index(slot), index(face) - near_faces);
  }
  [[nodiscard]] bool resets() const { return sigma_reset_ > Duration::zero(); }
  void grow() {
    far_sent_.grow_to(far_sent_.rows() + far_sent_.rows() / 8 + 1);
    last_asked_.grow_to(far_sent_.rows());
  }

  coding::Coder& coder_;
  Duration sigma_reset_;
  FaceTable<std::uint16_t> far_sent_;  ///< The σ that has no room beside the name.
  FaceTable<Instant> last_asked_;
  NameTable names_;
};

}  // namespace popnetcod::ndn
