#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace popnetcod::scenario {

/// Room in stores, as a user gives it: "5000", "2GB" or "5%".
struct StoreSize {
  enum class Unit : std::uint8_t { packets, bytes, per_cent };

  double amount = 0;
  Unit unit = Unit::packets;

  /// Throws InputError with the cause.
  static StoreSize parse(std::string_view text, std::uint64_t most_packets);
  [[nodiscard]] std::string spelling() const;
  /// Bytes are those of the payload, and a share is of all content.
  [[nodiscard]] std::uint64_t packets(std::uint64_t packet_size, std::uint64_t content_packets) const;
};

}  // namespace popnetcod::scenario
