#pragma once

#include <memory>
#include <optional>

#include "coding/arena.hpp"
#include "coding/code.hpp"
#include "coding/depot.hpp"
#include "coding/payload_stream.hpp"

namespace popnetcod::coding {

/// What the coders of one simulation share.
class Workspace {
 public:
  /// Without a packet size, only coefficients are carried. With a device, that does the payload and `backend` the rest.
  Workspace(std::unique_ptr<kernels::Backend> backend, std::size_t largest_generation,
            std::optional<std::size_t> packet_size, std::unique_ptr<kernels::Backend> payload_device = nullptr,
            Code code = {})
      : backend_(std::move(backend)),
        device_(std::move(payload_device)),
        code_(code),
        arena_(*backend_),
        largest_generation_(largest_generation),
        vector_bytes_(largest_generation > 1 || packet_size ? kernels::padded(largest_generation) : 0),
        payload_(packet_size ? std::make_unique<PayloadStream>(
                                   payload_backend(), PayloadStream::Weights{arena_, vectors_, device_ != nullptr},
                                   *packet_size)
                             : nullptr) {}

  kernels::Backend& backend() { return *backend_; }
  kernels::Backend& payload_backend() { return device_ ? *device_ : *backend_; }
  [[nodiscard]] const Code& code() const { return code_; }
  Arena& arena() { return arena_; }
  Depot<Address>& vectors() { return vectors_; }
  [[nodiscard]] std::size_t largest_generation() const { return largest_generation_; }
  [[nodiscard]] std::size_t vector_bytes() const { return vector_bytes_; }
  /// False if packets need only a lone coefficient.
  [[nodiscard]] bool has_rows() const { return vector_bytes_ > 0; }
  /// Null without payload.
  PayloadStream* payload() { return payload_.get(); }

 private:
  std::unique_ptr<kernels::Backend> backend_;
  std::unique_ptr<kernels::Backend> device_;
  Code code_;
  Arena arena_;
  Depot<Address> vectors_;
  std::size_t largest_generation_;
  std::size_t vector_bytes_;
  std::unique_ptr<PayloadStream> payload_;
};

}  // namespace popnetcod::coding
