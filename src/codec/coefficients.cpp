#include "codec/coefficients.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace popnetcod::codec {
namespace {

/// For each field below GF(2^8), the symbol of each of its elements.
constexpr auto symbols = [] {
  std::array<std::array<Element, 256>, 3> tables{};
  for (const auto field : {kernels::Field::gf2, kernels::Field::gf4, kernels::Field::gf16}) {
    for (unsigned symbol = 0; symbol < order_of(field); ++symbol)
      tables[static_cast<std::size_t>(field)][elements_of(symbol, field)] = static_cast<Element>(symbol);
  }
  return tables;
}();

}  // namespace

bool draw(std::uint64_t key, kernels::Code code, std::size_t size, Bytes row) {
  std::ranges::fill(row.last(kernels::row_alignment), 0);
  std::uint64_t any = 0;
  for (std::size_t first = 0; first < size; first += 8) {
    std::uint64_t word = coefficient_word(key, first / 8, code);
    if (size - first < 8) word &= (std::uint64_t{1} << (8 * (size - first))) - 1;
    std::memcpy(&row[first], &word, sizeof word);
    any |= word;
  }
  return any != 0;
}

std::optional<std::size_t> unit_position(ConstBytes row) {
  if (row[0] > 1) return std::nullopt;  // So it is for nearly every coded packet.
  // Without a branch for each word, since the place of the 1 cannot be predicted.
  std::uint64_t all = 0;
  std::size_t words = 0;
  std::size_t place = 0;
  for (std::size_t first = 0; first < row.size(); first += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, &row[first], sizeof word);
    const std::size_t counts = word != 0 ? 1 : 0;
    all |= word;
    words += counts;
    place += counts * first;
  }
  const auto bit = static_cast<std::size_t>(std::countr_zero(all));
  if (words != 1 || all != std::uint64_t{1} << bit || bit % 8 != 0) return std::nullopt;
  return place + bit / 8;
}

void pack(ConstBytes elements, kernels::Field field, Bytes packed) {
  std::ranges::fill(packed, 0);
  if (field == kernels::Field::gf256) {
    copy_bytes(elements, packed.data());
    return;
  }
  const auto& symbol_of = symbols[static_cast<std::size_t>(field)];
  for (std::size_t i = 0, bit = 0; i < elements.size(); ++i, bit += bits_of(field))
    packed[bit / 8] |= static_cast<Element>(symbol_of[elements[i]] << (bit % 8));
}

Vector unpack(ConstBytes packed, kernels::Field field) {
  Vector vector{};
  if (field == kernels::Field::gf256) {
    copy_bytes(packed, vector.data());
    return vector;
  }
  for (std::size_t i = 0, bit = 0; bit < 8 * packed.size(); ++i, bit += bits_of(field))
    vector[i] = static_cast<Element>(elements_of(packed[bit / 8] >> (bit % 8), field));
  return vector;
}

}  // namespace popnetcod::codec
