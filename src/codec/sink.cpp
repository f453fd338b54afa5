#include "codec/sink.hpp"

#include <algorithm>
#include <atomic>

namespace popnetcod::codec {

std::size_t Sink::bytes_of(std::uint64_t first, std::size_t count) const {
  return (count - 1) * layout().generation_bytes() + layout().bytes_of(first + count - 1);
}

void Sink::decode_all(Bytes data) const { require_hash(decode(0, known().generations(), data)); }

void Sink::take(std::uint64_t first, std::size_t count, Bytes data) {
  const std::uint64_t hash = hash_of_taken_ + decode(first, count, data);
  if (is_complete() && taken_ + count == known().generations()) require_hash(hash);
  hash_of_taken_ = hash;
  taken_ += count;
  for (std::size_t i = 0; i < count; ++i) release(first + i);
}

std::uint64_t Sink::decode(std::uint64_t first, std::size_t count, Bytes data) const {
  const auto part_of = [&](std::size_t i) {
    return data.subspan(i * layout().generation_bytes(), layout().bytes_of(first + i));
  };
  // The data's last packet may be filled up with zeros, for which `data` has no room.
  const std::size_t whole_packets = layout().size_of(first + count - 1) * layout().packet_size;
  AlignedBytes spare;
  const Bytes filled_up = spare.first(part_of(count - 1).size() < whole_packets ? whole_packets : 0);
  const auto is_filled_up = [&](std::size_t i) { return i + 1 == count && !filled_up.empty(); };

  std::atomic<std::uint64_t> hash = 0;
  multiplier().run_many(
      count, data.size() * layout().generation_size,
      [&](std::size_t i, Product& product) {
        find(first + i)->decode(is_filled_up(i) ? filled_up : part_of(i), product);
      },
      [&](std::size_t i) {
        const Bytes part = part_of(i);
        if (is_filled_up(i)) copy_bytes(filled_up.first(part.size()), part.data());
        hash += hash_of_generation(first + i, part);
      });
  return hash;
}

void Sink::require_hash(std::uint64_t hash) const {
  if (layout().has_hash(hash)) return;
  throw InputError(
      std::string("codec: the decoded data does not have the hash that its packets state, so ") +
      (layout().is_stream ? "they are of two pipes that began alike and were encoded with the same --seed, or " : "") +
      "one of them was wrong in spite of its checksum");
}

}  // namespace popnetcod::codec
