#pragma once

// The primitives of each x86 instruction set.
#include <immintrin.h>

#include <array>
#include <cstddef>

#include "kernels/cpu/unroll.hpp"
#include "kernels/field.hpp"

namespace popnetcod::kernels {

/// A factor's products with each low nibble, then with each high nibble.
alignas(64) inline constexpr auto nibble_products = tabulate([](Element factor) {
  std::array<Element, 32> products{};
  for (unsigned nibble = 0; nibble < 16; ++nibble) {
    products[nibble] = multiply(factor, static_cast<Element>(nibble));
    products[16 + nibble] = multiply(factor, static_cast<Element>(nibble << 4U));
  }
  return products;
});

// Owner is a type private to the including file. It keeps every instantiation there, compiled with that
// file's instruction set.
template <class Owner>
struct Registers256 {
  using Vector = __m256i;
  static constexpr std::size_t width = 32;
  static Vector zero() { return _mm256_setzero_si256(); }
  static Vector load(const Element* bytes) { return _mm256_loadu_si256(reinterpret_cast<const Vector*>(bytes)); }
  static void store(Element* bytes, Vector value) { _mm256_storeu_si256(reinterpret_cast<Vector*>(bytes), value); }
  static Vector broadcast_table(const Element* bytes) {
    return _mm256_broadcastsi128_si256(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes)));
  }
  static Vector broadcast_matrix(long long matrix) { return _mm256_set1_epi64x(matrix); }
  static Vector low_nibbles(Vector value) { return _mm256_and_si256(value, _mm256_set1_epi8(0x0F)); }
  static Vector high_nibbles(Vector value) { return low_nibbles(_mm256_srli_epi16(value, 4)); }
  static Vector look_up(Vector table, Vector nibbles) { return _mm256_shuffle_epi8(table, nibbles); }
  static Vector transform(Vector value, Vector matrix) { return _mm256_gf2p8affine_epi64_epi8(value, matrix, 0); }
  static Vector add(Vector a, Vector b) { return _mm256_xor_si256(a, b); }
  static Vector add(Vector a, Vector b, Vector c) { return add(add(a, b), c); }
};

template <class Owner>
struct Registers512 {
  using Vector = __m512i;
  static constexpr std::size_t width = 64;
  static Vector zero() { return _mm512_setzero_si512(); }
  static Vector load(const Element* bytes) { return _mm512_loadu_si512(bytes); }
  static void store(Element* bytes, Vector value) { _mm512_storeu_si512(bytes, value); }
  // The form with a mask avoids a false warning in GCC 12's headers, and compiles to the same instruction.
  static Vector broadcast_table(const Element* bytes) {
    return _mm512_maskz_broadcast_i32x4(0xFFFF, _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes)));
  }
  static Vector broadcast_matrix(long long matrix) { return _mm512_set1_epi64(matrix); }
  static Vector low_nibbles(Vector value) { return _mm512_and_si512(value, _mm512_set1_epi8(0x0F)); }
  static Vector high_nibbles(Vector value) { return low_nibbles(_mm512_srli_epi16(value, 4)); }
  static Vector look_up(Vector table, Vector nibbles) { return _mm512_shuffle_epi8(table, nibbles); }
  static Vector transform(Vector value, Vector matrix) { return _mm512_gf2p8affine_epi64_epi8(value, matrix, 0); }
  static Vector add(Vector a, Vector b) { return _mm512_xor_si512(a, b); }
  static Vector add(Vector a, Vector b, Vector c) { return _mm512_ternarylogic_epi64(a, b, c, 0x96); }
};

/// Multiplies with two byte shuffles, one for each nibble.
template <class Registers>
struct Shuffles : Registers {
  using Vector = typename Registers::Vector;
  struct Nibbles {
    Vector low;
    Vector high;
  };
  using Operand = Nibbles;
  using Factor = Nibbles;
  static constexpr bool has_32_registers = Registers::width == 64;
  static constexpr std::size_t tile_rows = has_32_registers ? 4 : 5;
  static constexpr std::size_t tile_columns = has_32_registers ? 4 : 2;
  static constexpr std::size_t row_columns = has_32_registers ? 20 : 10;
  static constexpr std::size_t inputs_a_step = 1;

  static Operand prepare(Vector value) { return {Registers::low_nibbles(value), Registers::high_nibbles(value)}; }
  static Operand unprepared(Vector value) { return {value, value}; }
  static Factor factor(Element value) {
    const Element* const products = nibble_products[value].data();
    return {Registers::broadcast_table(products), Registers::broadcast_table(products + 16)};
  }
  static Vector multiply_add(Vector sum, const Operand& operand, const Factor& by) {
    return Registers::add(sum, Registers::look_up(by.low, operand.low), Registers::look_up(by.high, operand.high));
  }

  template <std::size_t Inputs, std::size_t Columns>
  static void add_products(Vector* sums, const Operand* operands, const Element* weights) {
    const Factor by = factor(weights[0]);
    if constexpr (has_32_registers) {
      unroll<Columns>([&](std::size_t c) { sums[c] = multiply_add(sums[c], operands[c], by); });
    } else {
      // One table at a time, so that a tile just fits 16 registers.
      unroll<Columns>([&](std::size_t c) { add_at_once(sums[c], Registers::look_up(by.low, operands[c].low)); });
      unroll<Columns>([&](std::size_t c) { add_at_once(sums[c], Registers::look_up(by.high, operands[c].high)); });
    }
  }

 private:
  /// Left to itself, the compiler gathers the terms first, and runs out of registers.
  static void add_at_once(Vector& sum, Vector term) {
    sum = Registers::add(sum, term);
    asm("" : "+v"(sum));
  }
};

}  // namespace popnetcod::kernels
