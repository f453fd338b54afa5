#include "ndn/pit_rule.hpp"

namespace popnetcod::ndn {
namespace {

/// NetCodNDN's: each Interest is for a packet of its own.
class CountedPit final : public PitRule {
 public:
  [[nodiscard]] bool is_one_a_face() const override { return false; }

  Pit::Entry& add(Pit& pit, Slot slot, Face face, Pit::Side side, Instant expiry, Label label,
                  bool is_copy) const override {
    Pit::Entry& entry = pit.add(slot, face, side, expiry, label);
    entry.copies += is_copy ? 1 : 0;
    return entry;
  }
  [[nodiscard]] bool takes_data(Pit& /*pit*/, Slot /*slot*/) const override { return true; }
  void after_data(Pit& /*pit*/, Slot /*slot*/) const override {}
};

/// NFD's: a face's new Interest replaces its old one, one Data packet closes the entry, and later ones are dropped.
class NfdPit final : public PitRule {
 public:
  [[nodiscard]] bool is_one_a_face() const override { return true; }

  Pit::Entry& add(Pit& pit, Slot slot, Face face, Pit::Side side, Instant expiry, Label label,
                  bool /*is_copy*/) const override {
    Pit::Entry& entry = pit.add(slot, face, side, expiry, label);
    if ((side == Pit::Side::pending ? pit.pending(slot, face) : pit.outstanding(slot, face)).count > 1)
      pit.settle(slot, face, side);
    return entry;
  }
  [[nodiscard]] bool takes_data(Pit& pit, Slot slot) const override { return pit.entry(slot) != nullptr; }
  void after_data(Pit& pit, Slot slot) const override { pit.settle_each_outstanding(slot); }
};

}  // namespace

const PitRule& counted_pit() {
  static const CountedPit rule;
  return rule;
}

const PitRule& nfd_pit() {
  static const NfdPit rule;
  return rule;
}

}  // namespace popnetcod::ndn
