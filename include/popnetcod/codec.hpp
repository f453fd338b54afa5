#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "popnetcod/error.hpp"
#include "popnetcod/export.hpp"

// Random linear network coding over GF(2^8), polynomial 0x11D, on one generation of bare packets. packets.hpp has
// the classes for data of any length.
namespace popnetcod {

struct CodecOptions {
  std::size_t generation_size = 100;  ///< Packets: 1 to 256.
  std::size_t packet_size = 1250;     ///< Bytes: 1 to 65,536.
  std::uint64_t seed = 1;             ///< Give each node its own, or they draw the same coefficients.
  std::string backend = "auto";       ///< All give the same bytes. `auto` is the best on the CPU.
};

/// A linear combination of a generation's source packets.
struct CodedPacket {
  std::vector<std::uint8_t> coefficients;
  std::vector<std::uint8_t> payload;
};

/// One node's packets of one generation. It is encoder, recoder and decoder in one: a source is a codec that
/// is complete from the start. Wrong sizes and calls out of turn throw InputError.
class POPNETCOD_API Codec {
 public:
  /// An empty codec, for a router or a receiver.
  explicit Codec(const CodecOptions& options);
  /// A source. `data` has exactly generation_size * packet_size bytes, and is copied.
  Codec(const CodecOptions& options, std::span<const std::uint8_t> data);
  Codec(Codec&&) noexcept;
  Codec& operator=(Codec&&) noexcept;
  ~Codec();

  [[nodiscard]] std::size_t rank() const;
  [[nodiscard]] bool complete() const;

  /// Keeps the packet and returns true if it raises the rank.
  bool add(const CodedPacket& packet);
  /// A fresh random combination of the packets held, never zero. Needs a rank above 0.
  [[nodiscard]] CodedPacket emit();
  /// Forgets one packet, chosen at random. Needs a rank above 0.
  void evict();
  /// The source's bytes. Needs a complete codec.
  [[nodiscard]] std::vector<std::uint8_t> decode() const;

  // Many packets at once, which is faster, and allocates nothing for a packet. `coefficients` has generation_size
  // bytes for each, one after the other, and `payloads` packet_size.

  /// Returns how many it has kept.
  std::size_t add_many(std::span<const std::uint8_t> coefficients, std::span<const std::uint8_t> payloads);
  /// Fills both, with the packets that as many calls of emit() would give.
  void emit_into(std::span<std::uint8_t> coefficients, std::span<std::uint8_t> payloads);
  void decode_into(std::span<std::uint8_t> data) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace popnetcod
