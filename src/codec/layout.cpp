#include "codec/layout.hpp"

#include <xxhash.h>
#ifdef POPNETCOD_WITH_XXHASH_DISPATCH
#include <xxh_x86dispatch.h>  // The same hashes with the CPU's widest vectors. Without it, hashing is half of encoding.
#endif

#include <algorithm>

#include "base/units.hpp"

namespace popnetcod::codec {

std::uint64_t Layout::generations() const { return std::max<std::uint64_t>(1, divide_up(*length, generation_bytes())); }

std::size_t Layout::bytes_of(std::uint64_t generation) const {
  return length ? std::min(*length - generation * generation_bytes(), generation_bytes()) : generation_bytes();
}

std::size_t Layout::size_of(std::uint64_t generation) const {
  const std::size_t bytes = bytes_of(generation);
  return bytes == generation_bytes() ? generation_size : std::max<std::size_t>(1, divide_up(bytes, packet_size));
}

std::uint64_t Layout::longest() const { return std::min(most_bytes, most_generations * generation_bytes()); }

Layout Layout::without_end() const {
  if (!is_stream) return *this;
  return {generation_size, packet_size, field, true, std::nullopt, identity & tag_bits};
}

void Layout::set_end(std::uint64_t bytes, std::uint64_t hash) {
  length = bytes;
  identity = is_stream ? (identity & tag_bits) | (hash & ~tag_bits) : hash;
}

bool Layout::has_hash(std::uint64_t hash) const {
  return ((hash ^ identity) & (is_stream ? ~tag_bits : UINT64_MAX)) == 0;
}

std::uint64_t hash_of_generation(std::uint64_t generation, ConstBytes bytes) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), generation);
}

}  // namespace popnetcod::codec
