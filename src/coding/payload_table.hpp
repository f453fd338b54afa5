#pragma once

#include <oneapi/tbb/concurrent_vector.h>

#include "base/units.hpp"
#include "coding/arena.hpp"
#include "coding/depot.hpp"
#include "coding/handles.hpp"

namespace popnetcod::coding {

/// Every payload that something still needs. One has a buffer only from when it is computed.
class PayloadTable {
 public:
  struct Payload {
    Address buffer = Address::none;
    ContentId owner{};
    std::uint32_t holders = 0;  ///< Packets and stores.
    std::uint32_t readers = 0;  ///< Products that are still to be computed.
    bool is_ready = false;
  };

  PayloadTable(kernels::Backend& backend, std::size_t buffer_bytes) : arena_(backend), buffer_bytes_(buffer_bytes) {}

  Payload& operator[](PayloadId id) { return payloads_[index(id)]; }

  /// Thread-safe. `stack` is the caller's own stock of ids.
  PayloadId add(ContentId owner, std::vector<PayloadId>& stack) {
    const PayloadId id = ids_.take(stack, [this](std::vector<PayloadId>& fresh) {
      payloads_.grow_by(Depot<PayloadId>::bundle);
      for (std::size_t i = 1; i <= Depot<PayloadId>::bundle; ++i)
        fresh.push_back(id_at<PayloadId>(payloads_.size() - i));
    });
    (*this)[id] = {.owner = owner};
    return id;
  }

  Address give_buffer(PayloadId id) {
    if (free_buffers_.empty()) free_buffers_.push_back(arena_.take(buffer_bytes_));
    (*this)[id].buffer = free_buffers_.back();
    free_buffers_.pop_back();
    return (*this)[id].buffer;
  }

  void remove(PayloadId id) {
    if ((*this)[id].buffer != Address::none) free_buffers_.push_back((*this)[id].buffer);
    removed_.push_back(id);
    ids_.relieve(removed_);
  }

 private:
  Arena arena_;
  std::size_t buffer_bytes_;
  tbb::concurrent_vector<Payload> payloads_;
  Depot<PayloadId> ids_;
  std::vector<PayloadId> removed_;
  std::vector<Address> free_buffers_;
};

}  // namespace popnetcod::coding
