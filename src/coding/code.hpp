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

  /// For the packet at this position among all that are made of a generation.
  [[nodiscard]] Recipe recipe(std::uint64_t seed, std::size_t position, std::size_t generation_size) const {
    if (!is_systematic || position >= generation_size || generation_size == 1) return {seed};
    return {seed, static_cast<std::uint16_t>(position)};
  }
  [[nodiscard]] kernels::Code at_source(std::uint64_t seed) const {
    if (density == 1) return {field};
    return {field, kernels::rounded_density(density, kernels::mix(~seed))};
  }
};

}  // namespace popnetcod::coding
