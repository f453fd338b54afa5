#pragma once

#include <cstdint>

namespace popnetcod::net {

/// How a link loses packets, independently in each direction.
struct Loss {
  /// `rate` is the chance for each packet, byte or bit; or the chance that a packet starts a burst of 1 to 4.
  enum class Unit : std::uint8_t { packet, byte, bit, burst };

  double rate = 0;
  Unit unit = Unit::packet;
  double run = 0;  ///< For the unit `packet`: the mean length of a run of losses. 0 makes them independent.

  /// In Gilbert's model, the chance that a packet is lost after one that was not. It keeps the mean at `rate`.
  [[nodiscard]] double onset() const { return rate / (run * (1 - rate)); }

  friend bool operator==(const Loss&, const Loss&) = default;
};

}  // namespace popnetcod::net
