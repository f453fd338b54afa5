#pragma once

#include <optional>

#include "kernels/code.hpp"

namespace popnetcod::coding {

/// What a source makes a packet from.
struct Recipe {
  std::uint64_t seed = 0;
  std::optional<std::uint16_t> source_packet{};  ///< If so, it is that packet as it is.
};

/// The table [code] of a scenario. A generation of one packet has no use for it.
struct Code {
  kernels::Field field = kernels::Field::gf256;
  double density = 1;  ///< At sources. Recoders are dense.
  bool is_systematic = false;

  [[nodiscard]] std::size_t vector_bytes(std::size_t generation_size) const {
    return (generation_size * kernels::bits_of(field) + 7) / 8;
  }
  /// For the packet at this position among all that are made of a generation.
  [[nodiscard]] Recipe recipe(std::uint64_t seed, std::size_t position, std::size_t generation_size) const {
    if (!is_systematic || position >= generation_size || generation_size == 1) return {seed};
    return {seed, static_cast<std::uint16_t>(position)};
  }
  /// A density between two 256ths is met on average: the seed chooses one of them.
  [[nodiscard]] kernels::Code at_source(std::uint64_t seed) const {
    if (density == 1) return {field};
    const double dither = static_cast<double>(kernels::mix(~seed) >> 32U) * 0x1p-32;
    return {field, static_cast<std::uint16_t>(density * kernels::Code::dense + dither)};
  }
};

}  // namespace popnetcod::coding
