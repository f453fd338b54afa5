#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace popnetcod {

/// A first-in, first-out queue whose elements keep a serial number, by which they can be reached.
template <class T>
class Ring {
 public:
  using Serial = std::uint32_t;  // Wraps around.

  [[nodiscard]] bool empty() const { return first_ == end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  T& operator[](Serial serial) { return items_[serial & mask_]; }
  /// By its position from the front.
  T& nth(std::size_t position) { return (*this)[first_ + static_cast<Serial>(position)]; }
  [[nodiscard]] const T& nth(std::size_t position) const { return items_[(first_ + position) & mask_]; }
  T& front() { return (*this)[first_]; }
  [[nodiscard]] const T& front() const { return items_[first_ & mask_]; }
  [[nodiscard]] bool is_full() const { return size() == items_.size(); }
  void pop() { ++first_; }
  void clear() { first_ = end_ = 0; }

  /// Adds an element that still has an old value, for the caller to set.
  Serial extend() {
    if (empty()) clear();  // Keeps a queue that often drains within one cache line.
    if (is_full()) grow();
    return end_++;
  }

  Serial push(const T& item) {
    const Serial serial = extend();
    (*this)[serial] = item;
    return serial;
  }

 private:
  [[gnu::noinline]] void grow() {
    std::vector<T> larger(std::max<std::size_t>(8, 2 * items_.size()));
    const auto larger_mask = static_cast<Serial>(larger.size() - 1);
    for (Serial serial = first_; serial != end_; ++serial) larger[serial & larger_mask] = (*this)[serial];
    items_.swap(larger);
    mask_ = larger_mask;
  }

  std::vector<T> items_;
  Serial mask_ = 0;
  Serial first_ = 0;
  Serial end_ = 0;
};

}  // namespace popnetcod
