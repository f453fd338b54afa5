#pragma once

#include "kernels/mix.hpp"
#include "kernels/work.hpp"

// In plain NDN without payload, a packet's one coefficient travels in place of its vector's address, and no back end
// is asked. These give what a back end would.
namespace popnetcod::coding::lone_coefficient {

constexpr kernels::Address draw(std::uint64_t seed) {
  const std::uint64_t coefficient = kernels::random_word(seed, 0) & 0xFFU;
  return kernels::Address{coefficient == 0 ? 1 : coefficient};
}

constexpr std::uint64_t fingerprint(kernels::Address coefficient, std::uint64_t salt) {
  constexpr std::uint64_t of_padding = [] {
    std::uint64_t sum = 0;
    for (std::size_t word = 1; word < kernels::row_alignment / 8; ++word) sum += kernels::fingerprint_term(0, word);
    return sum;
  }();
  return kernels::mix(salt + kernels::fingerprint_term(static_cast<std::uint64_t>(coefficient), 0) + of_padding);
}

}  // namespace popnetcod::coding::lone_coefficient
