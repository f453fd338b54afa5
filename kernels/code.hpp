#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/mix.hpp"

// Which coefficients a source or a recoder draws. Those of a smaller field are drawn from its copy within GF(2^8),
// which sums and products never leave, so every kernel serves every field.
// The packet format names coefficients by their key, so what a key gives must never change.
namespace popnetcod::kernels {

/// A subfield. The value is the base-2 logarithm of the bits in one of its symbols.
enum class Field : std::uint8_t { gf2, gf4, gf16, gf256 };

POPNETCOD_PORTABLE constexpr unsigned bits_of(Field field) { return 1U << static_cast<unsigned>(field); }
POPNETCOD_PORTABLE constexpr unsigned order_of(Field field) { return 1U << bits_of(field); }
/// The bytes of a vector of so many coefficients, on the wire.
constexpr std::size_t packed_size(std::size_t size, Field field) { return (size * bits_of(field) + 7) / 8; }

struct Code {
  static constexpr unsigned dense = 256;

  Field field = Field::gf256;
  std::uint16_t density = dense;  ///< The chance that a coefficient is drawn at all, in 256ths.

  [[nodiscard]] POPNETCOD_PORTABLE constexpr bool is_plain() const { return field == Field::gf256 && density == dense; }
};

/// A density in 256ths. The upper half of `random` rounds it up or down, which keeps the mean at what was asked for.
constexpr std::uint16_t rounded_density(double density, std::uint64_t random) {
  return static_cast<std::uint16_t>(density * Code::dense + static_cast<double>(random >> 32U) * 0x1p-32);
}

/// The elements that eight symbols stand for, each in the low bits of a byte. Bit i of a symbol is the i-th power of
/// 2^(255 / (order - 1)), which generates the subfield.
POPNETCOD_PORTABLE constexpr std::uint64_t elements_of(std::uint64_t symbols, Field field) {
  if (field == Field::gf256) return symbols;
  constexpr std::uint64_t powers_in_gf4 = 0xD601;
  constexpr std::uint64_t powers_in_gf16 = 0x0A4E9801;
  const std::uint64_t powers = field == Field::gf16 ? powers_in_gf16 : powers_in_gf4;
  std::uint64_t elements = 0;
  for (unsigned bit = 0; bit < bits_of(field); ++bit)
    elements ^= (symbols >> bit & 0x0101010101010101) * (powers >> (8 * bit) & 0xFFU);
  return elements;
}

/// Coefficients 8 * position to 8 * position + 7 of the vector that `key` names, the first in the lowest byte.
POPNETCOD_PORTABLE constexpr std::uint64_t coefficient_word(std::uint64_t key, std::uint64_t position, Code code) {
  std::uint64_t word = elements_of(random_word(key, position), code.field);
  if (code.density == Code::dense) return word;
  const std::uint64_t lots = random_word(~key, position);
  for (unsigned shift = 0; shift < 64; shift += 8) {
    if ((lots >> shift & 0xFFU) >= code.density) word &= ~(std::uint64_t{0xFF} << shift);
  }
  return word;
}

}  // namespace popnetcod::kernels
