#pragma once

#include <vector>

#include "codec/rows.hpp"
#include "popnetcod/packets.hpp"

// What encoders and recoders share: how a wish for packets is cut into products.
namespace popnetcod::codec {

/// Packets of one generation that are made by one product.
struct Burst {
  std::uint64_t generation;
  std::uint64_t number;  ///< Of its first packet. With the sender's seed, a packet's number decides its coefficients.
  std::size_t count;
  std::size_t position;  ///< Of its first packet in the output.
};

class Bursts {
 public:
  /// Appends the packets from `number` on.
  void add(std::uint64_t generation, std::uint64_t number, std::size_t count) {
    for (std::size_t done = 0; done < count; done += Product::most_rows)
      list_.push_back({generation, number + done, std::min(count - done, Product::most_rows), packets_ + done});
    packets_ += count;
  }

  [[nodiscard]] std::span<const Burst> list() const { return list_; }
  [[nodiscard]] std::size_t packets() const { return packets_; }

 private:
  std::vector<Burst> list_;
  std::size_t packets_ = 0;
};

/// Throws InputError unless the buffer has room for these packets. Returns the bytes that they take.
std::size_t require_room(const PacketCounts& counts, std::size_t packet_bytes, ConstBytes buffer);

/// Encoder::packets() and Recoder::packets().
template <class Sender>
std::vector<std::vector<Element>> separate_packets(Sender& sender, const PacketCounts& counts) {
  const std::size_t size = sender.packet_bytes();
  std::size_t total = 0;
  for (const auto& [generation, count] : counts) total += count;
  AlignedBytes buffer(total * size);
  sender.packets_into(counts, buffer.first(total * size));
  std::vector<std::vector<Element>> packets;
  packets.reserve(total);
  for (std::size_t i = 0; i < total; ++i)
    packets.emplace_back(buffer.data() + i * size, buffer.data() + (i + 1) * size);
  return packets;
}

}  // namespace popnetcod::codec
