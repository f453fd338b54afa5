#pragma once

#include <optional>

#include "codec/rows.hpp"
#include "kernels/code.hpp"

namespace popnetcod::codec {

/// Which data a packet belongs to, and how that is cut into generations.
struct Layout {
  static constexpr std::uint64_t most_generations = std::uint64_t{1} << 32U;
  static constexpr std::uint64_t most_bytes = (std::uint64_t{1} << 48U) - 2;
  /// The bits of a stream's identity that are its tag.
  static constexpr std::uint64_t tag_bits = 0xFFFFFFFF;

  std::size_t generation_size = 0;
  std::size_t packet_size = 0;
  kernels::Field field = kernels::Field::gf256;
  /// It was encoded as it came, so only its last generation tells its length and hash.
  bool is_stream = false;
  std::optional<std::uint64_t> length;
  /// The data's hash. A stream's lower half is a tag, and the upper half is zero until its length is known.
  std::uint64_t identity = 0;

  friend bool operator==(const Layout&, const Layout&) = default;

  [[nodiscard]] std::size_t generation_bytes() const { return generation_size * packet_size; }
  /// Needs the length. Even empty data has one generation, of one packet.
  [[nodiscard]] std::uint64_t generations() const;
  [[nodiscard]] bool is_last(std::uint64_t generation) const { return length && generation + 1 == generations(); }
  /// The data's bytes in a generation, and the packets that hold them.
  [[nodiscard]] std::size_t bytes_of(std::uint64_t generation) const;
  [[nodiscard]] std::size_t size_of(std::uint64_t generation) const;
  /// The most data that it can describe.
  [[nodiscard]] std::uint64_t longest() const;

  /// What a stream's packets say before its last generation. Any other layout stays as it is.
  [[nodiscard]] Layout without_end() const;
  [[nodiscard]] Layout as_told_by(std::uint64_t generation) const {
    return is_last(generation) ? *this : without_end();
  }

  /// For a source, once it has seen all of the data.
  void set_end(std::uint64_t bytes, std::uint64_t hash);
  [[nodiscard]] bool has_hash(std::uint64_t hash) const;
};

/// The data's hash is the sum of these, so that generations can be hashed side by side, and in any order.
std::uint64_t hash_of_generation(std::uint64_t generation, ConstBytes bytes);

}  // namespace popnetcod::codec
