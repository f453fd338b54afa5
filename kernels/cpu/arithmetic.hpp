#pragma once

#include <cstdint>
#include <span>

#include "kernels/work.hpp"

namespace popnetcod::kernels {

/// outputs[o] = the sum over i < widths[o] of weights[o][i] * inputs[i], on `length` bytes.
/// Any length and alignment works. A row of weights is zero from its width up to inputs.size(), which is at most
/// max_generation_size.
struct MatrixProduct {
  std::span<const Element* const> inputs;
  std::span<const Element* const> weights;
  std::span<const std::uint32_t> widths;
  std::span<Element* const> outputs;
  std::size_t length = 0;
};

inline constexpr std::size_t spin_bytes = 1024;

/// One instruction set's implementation of all coding work. Its functions keep no state.
struct Arithmetic {
  void (*multiply)(const MatrixProduct& product);
  /// Returns the sum of the batch's fingerprints.
  std::uint64_t (*execute)(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts);
  /// Fills `words` from the start of the random stream `key`.
  void (*generate)(std::uint64_t key, std::span<std::uint64_t> words);
  std::size_t row_granule;  ///< For row_stride().
  /// Multiplies and adds in registers alone, from `state` and back to it, to measure the most that a core can do.
  /// Returns the number of byte products. Null without vector instructions of our own.
  std::uint64_t (*spin)(std::span<Element, spin_bytes> state, std::uint64_t rounds) = nullptr;
};

// Each may be called only on a CPU that has its instructions.
Arithmetic scalar_arithmetic();
Arithmetic isal_arithmetic();
Arithmetic avx2_arithmetic();
Arithmetic avx2_gfni_arithmetic();
Arithmetic avx512_arithmetic();
Arithmetic avx512_gfni_arithmetic();

}  // namespace popnetcod::kernels
