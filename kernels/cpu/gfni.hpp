#pragma once

#include <cstddef>

#include "kernels/cpu/unroll.hpp"
#include "kernels/field.hpp"

namespace popnetcod::kernels {

/// Multiplication by a factor, as the bit matrix of GF2P8AFFINEQB: byte 7 - i makes bit i of the product.
/// GF2P8MULB is no use, since it is wired to the polynomial 0x11B.
inline constexpr auto bit_matrices = tabulate([](Element factor) {
  std::uint64_t matrix = 0;
  for (unsigned in = 0; in < 8; ++in) {
    const std::uint64_t product = multiply(factor, static_cast<Element>(1U << in));
    for (unsigned out = 0; out < 8; ++out) matrix |= ((product >> out) & 1U) << (8 * (7 - out) + in);
  }
  return static_cast<long long>(matrix);
});

/// Multiplies with one affine transformation.
template <class Registers>
struct Gfni : Registers {
  using Vector = typename Registers::Vector;
  using Operand = Vector;
  using Factor = Vector;
  static constexpr bool has_32_registers = Registers::width == 64;
  static constexpr std::size_t tile_rows = 5;
  static constexpr std::size_t tile_columns = has_32_registers ? 4 : 2;
  static constexpr std::size_t row_columns = has_32_registers ? 20 : 10;
  /// AVX-512 adds three vectors in one instruction, so two products cost three instructions, not four.
  static constexpr std::size_t inputs_a_step = has_32_registers ? 2 : 1;

  static Operand prepare(Vector value) { return value; }
  static Operand unprepared(Vector value) { return value; }
  static Factor factor(Element value) { return Registers::broadcast_matrix(bit_matrices[value]); }
  static Vector multiply_add(Vector sum, Operand operand, Factor by) {
    return Registers::add(sum, Registers::transform(operand, by));
  }

  template <std::size_t Inputs, std::size_t Columns>
  static void add_products(Vector* sums, const Operand* operands, const Element* weights) {
    const Factor first = factor(weights[0]);
    if constexpr (Inputs == 1) {
      unroll<Columns>([&](std::size_t c) { sums[c] = multiply_add(sums[c], operands[c], first); });
    } else {
      const Factor second = factor(weights[1]);
      unroll<Columns>([&](std::size_t c) {
        sums[c] = Registers::add(sums[c], Registers::transform(operands[c], first),
                                 Registers::transform(operands[Columns + c], second));
      });
    }
  }
};

}  // namespace popnetcod::kernels
