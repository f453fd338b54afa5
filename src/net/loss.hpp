#pragma once

#include <cstdint>

namespace popnetcod::net {

/// How a link loses packets, independently in each direction.
struct Loss {
  /// `rate` is the chance for each packet, byte or bit; or the chance that a packet starts a burst of 1 to 4.
  enum class Unit : std::uint8_t { packet, byte, bit, burst };

  double rate = 0;
  Unit unit = Unit::packet;

  friend bool operator==(const Loss&, const Loss&) = default;
};

}  // namespace popnetcod::net
