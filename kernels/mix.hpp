#pragma once

#include <cstdint>

#include "kernels/field.hpp"

// The random and hash functions that every back end must compute alike. Each works a word at a time, with
// no state, so that vector lanes and GPU threads can share out a row.
namespace popnetcod::kernels {

inline constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;

/// A bijection in which every input bit reaches every output bit (the SplitMix64 finalizer).
POPNETCOD_PORTABLE constexpr std::uint64_t mix(std::uint64_t value) {
  value = (value ^ (value >> 30U)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27U)) * 0x94D049BB133111EB;
  return value ^ (value >> 31U);
}

/// Word `position` of the random stream that `key` names.
POPNETCOD_PORTABLE constexpr std::uint64_t random_word(std::uint64_t key, std::uint64_t position) {
  return mix(key + (position + 1) * golden_ratio);
}

/// The stream that holds the bytes of one source packet. Sources make content on demand and keep none.
POPNETCOD_PORTABLE constexpr std::uint64_t source_packet_key(std::uint32_t content, std::uint32_t packet) {
  return mix((std::uint64_t{content} << 32U | packet) + golden_ratio);
}

/// A vector's fingerprint is mix(salt + the sum of these terms over its 64-bit words).
POPNETCOD_PORTABLE constexpr std::uint64_t fingerprint_term(std::uint64_t word, std::uint64_t position) {
  return random_word(word, position);
}

}  // namespace popnetcod::kernels
