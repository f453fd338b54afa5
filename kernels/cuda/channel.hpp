#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <utility>

#include "kernels/cuda/device.hpp"

namespace popnetcod::kernels::cuda {

struct TrafficCounters {
  using Count = std::atomic<std::uint64_t>;
  Count rounds, operations, launches, round_waits, border_waits, other_waits, bytes_to_device, bytes_from_device;
};

/// A stream, with pinned buffers and their twins on the device. Arrays are packed into a buffer, and cross in one
/// copy. There are two buffers, so that one can be filled while the device still works from the other.
class Channel {
 public:
  Channel(Device& device, Device::Priority priority, TrafficCounters& traffic)
      : device_(device), traffic_(traffic), stream_(device.make_stream(priority)) {
    for (Buffer& buffer : buffers_) buffer.last_use = device.make_event();
  }

  /// Makes room for arrays of these sizes. It waits only if the device is a whole buffer behind.
  void reserve(std::initializer_list<std::size_t> sizes) {
    std::size_t bytes = 0;
    for (const std::size_t size : sizes) bytes += padded(size);
    if (used_ > 0 && used_ + bytes > buffers_[0].host.size()) {
      stream_->record(*buffers_[0].last_use);
      std::swap(buffers_[0], buffers_[1]);
      if (std::exchange(other_is_in_use_, true)) {
        ++traffic_.other_waits;
        buffers_[0].last_use->wait();
      }
      used_ = sent_ = 0;
    }
    if (used_ + bytes <= buffers_[0].host.size()) return;
    // The old buffers stay with the device; by growing fourfold, they are a third of the new at most.
    const std::size_t size = std::max({4 * bytes, buffers_[1].host.size(), std::size_t{1} << 18U});
    buffers_[0].twin = device_.allocate(size);
    buffers_[0].host = device_.allocate_pinned(size);
  }

  /// Room on both sides, at the same offset.
  template <class T>
  std::span<T> take(std::size_t count) {
    const std::span<T> array(reinterpret_cast<T*>(buffers_[0].host.data() + used_), count);
    used_ += padded(array.size_bytes());
    return array;
  }

  template <class T>
  std::span<T> add(std::span<const T> items) {
    const std::span<T> array = take<T>(items.size());
    std::ranges::copy(items, array.begin());
    return array;
  }

  template <class T>
  [[nodiscard]] Address on_device(std::span<T> array) const {
    return buffers_[0].twin + static_cast<std::size_t>(std::as_bytes(array).data() - buffers_[0].host.data());
  }

  /// Copies all that was taken since the last time.
  void send(Address to = Address::none) {
    stream_->copy_in(to == Address::none ? buffers_[0].twin + sent_ : to,
                     buffers_[0].host.subspan(sent_, used_ - sent_));
    traffic_.bytes_to_device += used_ - sent_;
    sent_ = used_;
  }

  /// New memory on the device, with these items in it.
  template <class T>
  Address upload(std::span<const T> items) {
    const Address place = device_.allocate(padded(items.size_bytes()));
    reserve({items.size_bytes()});
    add(items);
    send(place);
    return place;
  }

  void launch(const Launch& kernel, std::size_t blocks) {
    stream_->launch(kernel, static_cast<std::uint32_t>(blocks));
    ++traffic_.launches;
  }

  template <class T>
  void fetch(std::span<T> array, Address from) {
    if (!array.empty()) stream_->copy_out(std::as_writable_bytes(array), from);
    traffic_.bytes_from_device += array.size_bytes();
    sent_ = used_;
  }

  /// Waits for these words.
  std::span<const std::uint64_t> download(Address from, std::size_t count) {
    reserve({count * sizeof(std::uint64_t)});
    const std::span words = take<std::uint64_t>(count);
    fetch(words, from);
    wait(traffic_.other_waits);
    return words;
  }

  void read_rows(std::span<const Address> rows, std::span<Element> bytes, TrafficCounters::Count& waits) {
    reserve({rows.size_bytes(), bytes.size()});
    const std::span addresses = add(rows);
    send();
    const std::span packed = take<Element>(bytes.size());
    copy_rows(addresses, packed, false);
    fetch(packed, on_device(packed));
    wait(waits);
    std::ranges::copy(packed, bytes.begin());
  }

  void write_rows(std::span<const Address> rows, std::span<const Element> bytes) {
    reserve({rows.size_bytes(), bytes.size()});
    const std::span addresses = add(rows);
    const std::span packed = add(bytes);
    send();
    copy_rows(addresses, packed, true);
  }

  /// What was fetched can be read until the next take().
  void wait(TrafficCounters::Count& waits) {
    ++waits;
    stream_->wait();
    used_ = sent_ = 0;
    other_is_in_use_ = false;
  }

  /// Whether nothing was given to it since the last wait().
  [[nodiscard]] bool is_idle() const { return used_ == 0; }
  Stream& stream() { return *stream_; }

 private:
  struct Buffer {
    std::span<std::byte> host;
    Address twin = Address::none;
    std::unique_ptr<Event> last_use;
  };

  void copy_rows(std::span<Address> rows, std::span<Element> packed, bool to_rows) {
    launch(RowCopyLaunch{on_device(rows), on_device(packed),
                         static_cast<std::uint32_t>(packed.size() / rows.size() / 4), to_rows},
           rows.size());
  }

  Device& device_;
  TrafficCounters& traffic_;
  std::unique_ptr<Stream> stream_;
  std::array<Buffer, 2> buffers_;  ///< The first is being filled.
  bool other_is_in_use_ = false;
  std::size_t used_ = 0;
  std::size_t sent_ = 0;
};

}  // namespace popnetcod::kernels::cuda
