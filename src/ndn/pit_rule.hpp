#pragma once

#include "ndn/pit.hpp"

namespace popnetcod::ndn {

/// How many Interests a face can have for a name, and what one Data packet settles: the key `forwarding.pit`.
class PitRule {
 public:
  virtual ~PitRule() = default;

  [[nodiscard]] virtual bool is_one_a_face() const = 0;
  /// A copy is an outstanding Interest that only doubles another.
  virtual Pit::Entry& add(Pit& pit, Slot slot, Face face, Pit::Side side, Instant expiry, Label label,
                          bool is_copy) const = 0;
  /// Whether Data for the name is of any use, before it settles anything.
  [[nodiscard]] virtual bool takes_data(Pit& pit, Slot slot) const = 0;
  /// When the router has done with Data.
  virtual void after_data(Pit& pit, Slot slot) const = 0;
};

const PitRule& counted_pit();
const PitRule& nfd_pit();

}  // namespace popnetcod::ndn
