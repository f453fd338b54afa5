#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>

#include "kernels/backend.hpp"

namespace popnetcod::coding {

using kernels::Address;

/// Cuts pieces from a few large regions of a back end's memory. Thread-safe; nothing is given back.
class Arena {
 public:
  explicit Arena(kernels::Backend& backend) : backend_(backend) {}

  Address take(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    if (bytes > left_) {
      left_ = std::max(bytes, region_);
      next_ = backend_.allocate(left_);
      region_ = std::min(2 * region_, largest_region);
    }
    const Address piece = next_;
    next_ = next_ + bytes;
    left_ -= bytes;
    taken_.fetch_add(bytes, std::memory_order_relaxed);
    return piece;
  }

  [[nodiscard]] std::size_t taken() const { return taken_.load(std::memory_order_relaxed); }

 private:
  static constexpr std::size_t largest_region = std::size_t{64} << 20U;

  kernels::Backend& backend_;
  std::mutex mutex_;
  Address next_ = Address::none;
  std::size_t left_ = 0;
  std::atomic<std::size_t> taken_ = 0;
  std::size_t region_ = std::size_t{1} << 20U;
};

}  // namespace popnetcod::coding
