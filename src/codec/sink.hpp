#pragma once

#include "codec/receiver.hpp"
#include "popnetcod/packets.hpp"

namespace popnetcod::codec {

/// A receiver that decodes.
class Sink : public Receiver {
 public:
  explicit Sink(const DecoderOptions& options) : Receiver(options.backend, options.threads) {}

  [[nodiscard]] bool is_complete() const { return layout().length && finished().size() == known().generations(); }
  [[nodiscard]] std::uint64_t taken() const { return taken_; }
  /// The data's bytes in `count` generations from `first` on.
  [[nodiscard]] std::size_t bytes_of(std::uint64_t first, std::size_t count) const;

  // These need generations that are finished and held. They throw InputError, and change nothing, if all of the data
  // has then been decoded and lacks its hash.

  void decode_all(Bytes data) const;
  /// Decodes generations from `first` on, and releases them.
  void take(std::uint64_t first, std::size_t count, Bytes data);

 private:
  /// Returns their part of the hash.
  [[nodiscard]] std::uint64_t decode(std::uint64_t first, std::size_t count, Bytes data) const;
  void require_hash(std::uint64_t hash) const;

  std::uint64_t taken_ = 0;
  std::uint64_t hash_of_taken_ = 0;
};

}  // namespace popnetcod::codec
