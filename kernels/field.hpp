#pragma once

#include <array>
#include <cstdint>

#ifdef __CUDACC__
#define POPNETCOD_PORTABLE __host__ __device__ __forceinline__
#else
// Always inlined, so that the linker never keeps a copy compiled for a newer CPU than the caller's.
#define POPNETCOD_PORTABLE [[gnu::always_inline]] inline
#endif

namespace popnetcod::kernels {

/// An element of GF(2^8).
using Element = std::uint8_t;

inline constexpr unsigned field_polynomial = 0x11D;

POPNETCOD_PORTABLE constexpr Element multiply(Element left, Element right) {
  unsigned product = 0;
  unsigned power = left;
  for (unsigned bit = 0; bit < 8; ++bit) {
    product ^= ((right >> bit) & 1U) * power;
    power = (power << 1U) ^ ((power >> 7U) * field_polynomial);
  }
  return static_cast<Element>(product);
}

/// a^254, which is 1/a for every a but 0.
POPNETCOD_PORTABLE constexpr Element invert(Element value) {
  Element result = 1;
  for (int squaring = 0; squaring < 7; ++squaring) {
    value = multiply(value, value);
    result = multiply(result, value);
  }
  return result;
}

/// The table of `function` over the whole field.
template <class Function>
constexpr auto tabulate(Function function) {
  std::array<decltype(function(Element{})), 256> table{};
  for (unsigned value = 0; value < 256; ++value) table[value] = function(static_cast<Element>(value));
  return table;
}

}  // namespace popnetcod::kernels
