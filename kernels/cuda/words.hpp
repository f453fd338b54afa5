#pragma once

#include "kernels/field.hpp"

#ifdef __CUDACC__
#define POPNETCOD_DEVICE __device__ __forceinline__
#define POPNETCOD_UNROLL _Pragma("unroll")
#else
#define POPNETCOD_DEVICE inline
#define POPNETCOD_UNROLL
#endif

// Field arithmetic on four elements in each 32-bit word, with neither tables nor branches.
// Device code has plain arrays, since std::array's members are host functions.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

using Word = std::uint32_t;

POPNETCOD_DEVICE Word doubled(Word word) {
  return ((word & 0x7F7F7F7FU) << 1U) ^ (((word >> 7U) & 0x01010101U) * (field_polynomial & 0xFFU));
}

/// All ones if the factor has this bit.
POPNETCOD_DEVICE Word bit_mask(unsigned factor, unsigned bit) { return 0U - ((factor >> bit) & 1U); }

POPNETCOD_DEVICE unsigned element_of(Word word, unsigned position) { return (word >> (8 * position)) & 0xFFU; }

/// A word times 1, 2, 4, ..., 128. A product is then eight masked additions, each one instruction.
struct Multiples {
  Word powers[8];

  POPNETCOD_DEVICE explicit Multiples(Word word) {
    POPNETCOD_UNROLL
    for (Word& power : powers) {
      power = word;
      word = doubled(word);
    }
  }

  [[nodiscard]] POPNETCOD_DEVICE Word times(unsigned factor) const {
    Word product = 0;
    POPNETCOD_UNROLL
    for (unsigned bit = 0; bit < 8; ++bit) product ^= powers[bit] & bit_mask(factor, bit);
    return product;
  }
};

/// A sum of products, kept as one partial sum for each bit of the factors, and doubled only at the end.
struct Combination {
  Word by_bit[8] = {};

  POPNETCOD_DEVICE void add(Word word, unsigned factor) {
    POPNETCOD_UNROLL
    for (unsigned bit = 0; bit < 8; ++bit) by_bit[bit] ^= word & bit_mask(factor, bit);
  }

  [[nodiscard]] POPNETCOD_DEVICE Word total() const {
    Word sum = 0;
    POPNETCOD_UNROLL
    for (unsigned bit = 0; bit < 8; ++bit) sum = doubled(sum) ^ by_bit[7 - bit];
    return sum;
  }
};

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
