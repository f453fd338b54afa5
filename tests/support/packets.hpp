#pragma once

#include <zlib.h>

#include <cstring>
#include <string>
#include <utility>

#include "base/random.hpp"
#include "codec/streams/streams.hpp"
#include "support/reference_field.hpp"

namespace popnetcod::test {

inline Bytes noise(std::size_t length, std::uint64_t seed = 1) {
  Random random(seed, Purpose::demand);
  Bytes bytes(length);
  for (std::uint8_t& byte : bytes) byte = static_cast<std::uint8_t>(random.word());
  return bytes;
}

inline Bytes joined(const std::vector<Bytes>& packets) {
  Bytes all;
  for (const Bytes& packet : packets) all.insert(all.end(), packet.begin(), packet.end());
  return all;
}

/// Gives a packet the checksum of what it now holds.
inline void reseal(std::span<std::uint8_t> packet) {
  const auto checksum = static_cast<std::uint32_t>(crc32_z(0, packet.data(), packet.size() - 4));
  std::memcpy(packet.last(4).data(), &checksum, 4);
}

/// The ends of a stream, in memory. The input comes in pieces of at most `piece` bytes.
struct MemoryEnds {
  explicit MemoryEnds(Bytes given, std::size_t piece = SIZE_MAX) : input(std::move(given)) {
    ends.read = [this, piece](codec::Bytes bytes) {
      const std::size_t count = std::min({piece, bytes.size(), input.size() - position});
      std::copy_n(input.data() + std::exchange(position, position + count), count, bytes.data());
      return count;
    };
    ends.write = [this](codec::ConstBytes bytes) { output.insert(output.end(), bytes.begin(), bytes.end()); };
    ends.warn = [this](const std::string& warning) { warnings += warning + "\n"; };
  }
  MemoryEnds(const MemoryEnds&) = delete;
  MemoryEnds& operator=(const MemoryEnds&) = delete;

  Bytes input;
  std::size_t position = 0;
  Bytes output;
  std::string warnings;
  codec::Ends ends{.name = "input"};
};

}  // namespace popnetcod::test
