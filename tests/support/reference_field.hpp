#pragma once

#include <cstdint>
#include <vector>

// GF(2^8) and Gaussian elimination by the textbook, sharing nothing with the kernels.
namespace popnetcod::test {

using Bytes = std::vector<std::uint8_t>;

/// Multiplies the polynomials, then divides by x^8 + x^4 + x^3 + x^2 + 1.
inline std::uint8_t times(std::uint8_t a, std::uint8_t b) {
  unsigned product = 0;
  for (unsigned i = 0; i < 8; ++i) product ^= ((b >> i) & 1U) != 0 ? unsigned{a} << i : 0;
  for (unsigned i = 14; i >= 8; --i) product ^= ((product >> i) & 1U) != 0 ? 0x11DU << (i - 8) : 0;
  return static_cast<std::uint8_t>(product);
}

inline Bytes combination(const std::vector<Bytes>& rows, const Bytes& weights) {
  Bytes sum(rows.front().size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t c = 0; c < sum.size(); ++c) sum[c] ^= times(weights[i], rows[i][c]);
  }
  return sum;
}

inline std::size_t rank_of(std::vector<Bytes> rows) {
  std::size_t rank = 0;
  for (std::size_t column = 0; rank < rows.size() && column < rows[0].size(); ++column) {
    std::size_t pivot = rank;
    while (pivot < rows.size() && rows[pivot][column] == 0) ++pivot;
    if (pivot == rows.size()) continue;
    rows[pivot].swap(rows[rank]);
    for (std::size_t i = rank + 1; i < rows.size(); ++i)
      rows[i] = combination({rows[i], rows[rank]}, {rows[rank][column], rows[i][column]});
    ++rank;
  }
  return rank;
}

}  // namespace popnetcod::test
