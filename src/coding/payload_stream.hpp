#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "coding/depot.hpp"
#include "coding/payload_log.hpp"

namespace popnetcod::coding {

/// Payload never steers the protocol, so its arithmetic trails behind: coders log it, and a flush executes all that
/// was logged as large matrix products, in waves. A wave is the products whose inputs are ready, so routes can be
/// whatever they like.
class PayloadStream {
 public:
  /// How a wave went, in any process.
  struct Wave {
    bool has_moved;
    bool leaves_work;
  };

  /// `weights` is the memory of the back end that does the rows, which can be a CPU beside this device.
  PayloadStream(kernels::Backend& backend, Arena& weights, bool has_host_weights, std::size_t packet_size)
      : backend_(backend),
        buffers_(backend),
        weights_(weights),
        has_host_weights_(has_host_weights),
        packet_size_(packet_size) {}

  PayloadLog& add_log() { return logs_.emplace_back(*this); }

  /// About how many packets wait for a flush.
  [[nodiscard]] std::size_t backlog() const;

  /// No coder may be in use, or have a batch waiting. after_wave can move payloads between processes.
  void flush(const std::function<void(Wave&)>& after_wave = {});

  /// Waits for all that was flushed, and returns the number of generations decoded.
  /// Throws if one differs from the source's bytes.
  std::uint64_t verify();

  // Valid during and after the flush that follows the buffer's creation.
  [[nodiscard]] Address address(PayloadId payload) const;
  [[nodiscard]] bool is_ready(PayloadId payload) const { return !is_due_[static_cast<std::size_t>(payload)]; }
  void set_ready(PayloadId payload) { is_due_[static_cast<std::size_t>(payload)] = false; }

  [[nodiscard]] std::size_t buffer_bytes() const { return kernels::padded(packet_size_); }
  kernels::Backend& backend() { return backend_; }

  // For the logs; thread-safe.
  PayloadId take_buffer(std::vector<PayloadId>& stack);
  Arena& weights() { return weights_; }

 private:
  static constexpr std::size_t buffers_per_page = Depot<PayloadId>::bundle;

  /// A group's outputs that are still to be computed.
  struct Work {
    const PayloadLog::Group* group;
    std::span<const PayloadLog::Output> outputs;
    std::size_t ready_inputs = 0;
  };

  std::vector<Work> list_work();
  /// Takes whole groups only, unless `in_part`.
  std::vector<Work> take_ready(std::vector<Work>& waiting, bool in_part) const;
  void submit(std::span<const Work> wave);
  void recycle_buffers();

  kernels::Backend& backend_;
  Arena buffers_;
  Arena& weights_;
  bool has_host_weights_;
  std::size_t packet_size_;
  std::deque<PayloadLog> logs_;
  Depot<PayloadId> depot_;
  std::size_t buffer_count_ = 0;
  std::vector<Address> pages_;
  std::vector<std::uint32_t> references_;
  std::vector<bool> is_due_;
  std::uint64_t decoded_ = 0;
};

}  // namespace popnetcod::coding
