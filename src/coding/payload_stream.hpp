#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "coding/depot.hpp"
#include "coding/payload_log.hpp"

namespace popnetcod::coding {

/// Payload never steers the protocol, so its arithmetic trails behind: coders log it, and a flush executes
/// all that was logged, level by level, as large matrix products.
class PayloadStream {
 public:
  PayloadStream(kernels::Backend& backend, Arena& arena, std::size_t packet_size)
      : backend_(backend), arena_(arena), packet_size_(packet_size) {}

  PayloadLog& add_log() { return logs_.emplace_back(*this); }

  /// About how many packets wait for a flush.
  [[nodiscard]] std::size_t backlog() const;

  /// No coder may be in use, or have a batch waiting. after_level can move payloads between processes.
  void flush(std::size_t levels, const std::function<void(Level)>& after_level);

  /// Waits for all that was flushed, and returns the number of generations decoded.
  /// Throws if one differs from the source's bytes.
  std::uint64_t verify();

  /// Valid during and after the flush that follows the buffer's creation.
  [[nodiscard]] Address address(PayloadId payload) const;
  [[nodiscard]] std::size_t buffer_bytes() const { return kernels::padded(packet_size_); }

  // For the logs; thread-safe.
  PayloadId take_buffer(std::vector<PayloadId>& stack);
  Arena& arena() { return arena_; }

 private:
  static constexpr std::size_t buffers_per_page = Depot<PayloadId>::bundle;

  void submit(std::span<const PayloadLog::Group* const> groups);
  void recycle_buffers();

  kernels::Backend& backend_;
  Arena& arena_;
  std::size_t packet_size_;
  std::deque<PayloadLog> logs_;
  Depot<PayloadId> depot_;
  std::size_t buffer_count_ = 0;
  std::vector<Address> pages_;
  std::vector<std::uint32_t> references_;
  std::uint64_t decoded_ = 0;
};

}  // namespace popnetcod::coding
