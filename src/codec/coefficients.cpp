#include "codec/coefficients.hpp"

#include <algorithm>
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

/// A window on it is any unit vector.
constexpr auto one_among_zeros = [] {
  std::array<Element, 2 * kernels::max_generation_size> elements{};
  elements[kernels::max_generation_size] = 1;
  return elements;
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

std::optional<std::size_t> unit_position(ConstBytes coefficients) {
  if (coefficients[0] > 1) return std::nullopt;  // So it is for nearly every coded packet.
  const auto* const one = static_cast<const Element*>(std::memchr(coefficients.data(), 1, coefficients.size()));
  if (one == nullptr) return std::nullopt;
  const auto position = static_cast<std::size_t>(one - coefficients.data());
  const ConstBytes unit = std::span(one_among_zeros).subspan(kernels::max_generation_size - position);
  return std::equal(coefficients.begin(), coefficients.end(), unit.begin()) ? std::optional(position) : std::nullopt;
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
