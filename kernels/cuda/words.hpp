#pragma once

#include "kernels/cuda/device.hpp"

#ifdef __CUDACC__
#define POPNETCOD_DEVICE __device__ __forceinline__
#define POPNETCOD_UNROLL _Pragma("unroll")
#define POPNETCOD_KEEP_LOOP _Pragma("unroll 1")
#else
#define POPNETCOD_DEVICE inline
#define POPNETCOD_UNROLL
#define POPNETCOD_KEEP_LOOP
#endif

// Field arithmetic on four elements in each 32-bit word. An element is cut into 3 + 3 + 2 bits, and the instruction
// `prmt` looks up four such pieces at once in a table of 8 bytes.
namespace popnetcod::kernels::cuda {

using Word = std::uint32_t;

/// Byte i of the result is the byte of (low, high) that nibble i of the selector numbers, which must be below 8.
POPNETCOD_DEVICE Word permute(Word low, Word high, Word selector) {
  Word result = 0;
#ifdef __CUDACC__
  asm("prmt.b32 %0, %1, %2, %3;" : "=r"(result) : "r"(low), "r"(high), "r"(selector));
#else
  for (unsigned i = 0; i < 4; ++i) {
    const unsigned nibble = selector >> (4 * i);
    const auto byte = static_cast<Word>((std::uint64_t{high} << 32U | low) >> (8 * (nibble & 7U))) & 0xFFU;
    result |= ((nibble & 8U) == 0 ? byte : (byte >> 7U) * 0xFF) << (8 * i);  // As the hardware spreads the sign.
  }
#endif
  return result;
}

POPNETCOD_DEVICE unsigned element_of(Word word, unsigned position) { return (word >> (8 * position)) & 0xFFU; }

/// 0xFF in those bytes of the word at `offset` that lie before `end`.
POPNETCOD_DEVICE Word bytes_before(unsigned end, unsigned offset) {
  if (end >= offset + 4) return ~Word{0};
  return end <= offset ? 0 : (Word{1} << (8 * (end - offset))) - 1;
}

/// The pieces of elements as selectors. A product takes the four in the low half of each.
struct Pieces {
  Word low, middle, high;

  /// Of two words, interleaved: x0 y0 x1 y1, and in the upper half x2 y2 x3 y3.
  POPNETCOD_DEVICE static Pieces of(Word x, Word y) {
    return {(x & 0x07070707U) | (y << 4U & 0x70707070U), (x >> 3U & 0x07070707U) | (y << 1U & 0x70707070U),
            (x >> 6U & 0x03030303U) | (y >> 2U & 0x30303030U)};
  }
  /// Of one word, in the order that untangled() undoes.
  POPNETCOD_DEVICE static Pieces of(Word x) { return of(x, x >> 16U); }

  [[nodiscard]] POPNETCOD_DEVICE Pieces upper_half() const { return {low >> 16U, middle >> 16U, high >> 16U}; }

  [[nodiscard]] POPNETCOD_DEVICE Word times(const FactorTable& by) const {
    return permute(by.low0, by.low1, low) ^ permute(by.middle0, by.middle1, middle) ^ permute(by.high, 0, high);
  }
};

/// Swaps the middle bytes.
POPNETCOD_DEVICE Word untangled(Word word) { return permute(word, 0, 0x3120); }

}  // namespace popnetcod::kernels::cuda
