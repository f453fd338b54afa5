#pragma once

#include <cstdint>

#include "kernels/work.hpp"

namespace popnetcod::coding {

/// A payload buffer. It never changes once computed, so packets and stores share it.
enum class PayloadId : std::uint32_t { none = 0xFFFFFFFF };

/// Names the source bytes of one generation.
enum class ContentId : std::uint32_t {};

/// A coded packet. Whoever holds the handle must give it to Coder::release in the end. One whose coefficients follow
/// from a seed needs no vector.
struct CodedPacket {
  kernels::Address vector = kernels::Address::none;
  PayloadId payload = PayloadId::none;
};

/// The packets that one node holds of one generation. A Coder does all work on it.
class Generation {
 public:
  Generation() = default;
  explicit Generation(std::size_t size) : size_(static_cast<std::uint16_t>(size)) {}

  [[nodiscard]] std::uint16_t size() const { return size_; }
  [[nodiscard]] std::uint16_t rank() const { return rank_; }
  [[nodiscard]] bool complete() const { return rank_ == size_; }
  /// Counts a packet that is kept elsewhere. Such a generation can only be evicted from or cleared.
  void count_without_row() { ++rank_; }

 private:
  friend class Coder;

  kernels::Address tableau_ = kernels::Address::none;
  std::uint32_t handle_ = 0;  ///< Unique among the coder's generations that have a tableau.
  std::uint32_t eviction_seed_ = 0;
  std::uint16_t size_ = 0;
  std::uint16_t rank_ = 0;
  std::uint16_t rows_ = 0;  ///< Exceeds the rank by the evictions that are not yet carried out.
  std::uint16_t capacity_ = 0;
  std::uint8_t blocks_ = 0;
  bool remainder_ready_ = false;  ///< The last check's remainder is still valid.
  bool mixes_ = false;            ///< On eviction.
};

}  // namespace popnetcod::coding
