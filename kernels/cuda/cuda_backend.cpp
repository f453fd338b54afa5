#include "kernels/cuda/cuda_backend.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <numeric>
#include <vector>

namespace popnetcod::kernels::cuda {
namespace {

struct TrafficCounters {
  std::atomic<std::uint64_t> rounds, operations, launches, bytes_to_device, bytes_from_device;
};

std::uint32_t groups_of(std::size_t count, std::size_t size) {
  return static_cast<std::uint32_t>((count + size - 1) / size);
}

/// A stream, with a pinned buffer and its twin on the device. Arrays are packed into the buffer, and cross in
/// one copy.
class Channel {
 public:
  Channel(Device& device, TrafficCounters& traffic)
      : device_(device), traffic_(traffic), stream_(device.make_stream()) {}

  /// Makes room for arrays of these sizes, beside those whose work is still on its way. If there is none,
  /// returns false: the caller must wait(), and take its results, first.
  bool reserve(std::initializer_list<std::size_t> sizes) {
    std::size_t bytes = 0;
    for (const std::size_t size : sizes) bytes += padded(size);
    if (used_ + bytes <= host_.size()) return true;
    if (used_ > 0) return false;
    // The old buffers stay with the device; by growing fourfold, they are a third of the new at most.
    host_ = device_.allocate_pinned(std::max<std::size_t>(4 * bytes, 1U << 16U));
    twin_ = device_.allocate(host_.size());
    return true;
  }

  /// Room on both sides, at the same offset.
  template <class T>
  std::span<T> take(std::size_t count) {
    const std::span<T> array(reinterpret_cast<T*>(host_.data() + used_), count);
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
    return twin_ + static_cast<std::size_t>(std::as_bytes(array).data() - host_.data());
  }

  /// Copies all that was taken since the last time.
  void send(Address to = Address::none) {
    stream_->copy_in(to == Address::none ? twin_ + sent_ : to, host_.subspan(sent_, used_ - sent_));
    traffic_.bytes_to_device += used_ - sent_;
    sent_ = used_;
  }

  void launch(const Launch& kernel, std::uint32_t blocks) {
    stream_->launch(kernel, blocks);
    ++traffic_.launches;
  }

  template <class T>
  void fetch(std::span<T> array, Address from) {
    stream_->copy_out(std::as_writable_bytes(array), from);
    traffic_.bytes_from_device += array.size_bytes();
    sent_ = used_;
  }

  /// What was fetched can be read until the next take().
  void wait() {
    stream_->wait();
    used_ = sent_ = 0;
  }

 private:
  Device& device_;
  TrafficCounters& traffic_;
  std::unique_ptr<Stream> stream_;
  std::span<std::byte> host_;
  Address twin_ = Address::none;
  std::size_t used_ = 0;
  std::size_t sent_ = 0;
};

/// A round is one copy in, one launch and one copy out, however many routers it serves.
class CudaQueue final : public RowQueue {
 public:
  CudaQueue(Device& device, TrafficCounters& traffic)
      : traffic_(traffic), channel_(device, traffic), digest_(device.allocate(row_alignment)) {
    channel_.reserve({row_alignment});
    std::ranges::fill(channel_.take<std::byte>(row_alignment), std::byte{0});
    channel_.send(digest_);
    channel_.wait();
  }

  void execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) override {
    if (batch.empty()) return;
    ++traffic_.rounds;
    traffic_.operations += batch.size();
    order_.resize(batch.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](std::uint32_t i) { return std::uint64_t{batch[i].chain} << 32U | i; });

    channel_.reserve({batch.size_bytes(), (batch.size() + 1) * sizeof(std::uint32_t), batch.size()});
    const std::span operations = channel_.take<RowOp>(batch.size());
    starts_.clear();
    for (std::uint32_t i = 0; i < batch.size(); ++i) {
      operations[i] = batch[order_[i]];
      if (i == 0 || operations[i].chain == 0 || operations[i].chain != operations[i - 1].chain) starts_.push_back(i);
    }
    const auto chains = static_cast<std::uint32_t>(starts_.size());
    starts_.push_back(static_cast<std::uint32_t>(batch.size()));
    const Address starts = channel_.on_device(channel_.add<std::uint32_t>(starts_));
    channel_.send();
    const std::span answers = channel_.take<std::uint8_t>(batch.size());
    channel_.launch(RowsLaunch{channel_.on_device(operations), starts, channel_.on_device(answers), digest_, chains},
                    groups_of(chains, RowsLaunch::threads / warp_size));
    channel_.fetch(answers, channel_.on_device(answers));
    channel_.wait();
    for (std::size_t i = 0; i < batch.size(); ++i) verdicts[order_[i]] = answers[i];
  }

  std::uint64_t digest() override {
    const std::span sum = channel_.take<std::uint64_t>(1);
    channel_.fetch(sum, digest_);
    channel_.wait();
    return sum[0];
  }

 private:
  TrafficCounters& traffic_;
  Channel channel_;
  Address digest_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> starts_;
};

class CudaBackend final : public Backend {
 public:
  CudaBackend(std::string name, std::unique_ptr<Device> device)
      : name_(std::move(name)), device_(std::move(device)), payload_(*device_, traffic_) {}

  [[nodiscard]] std::string_view name() const override { return name_; }
  Address allocate(std::size_t bytes) override { return device_->allocate(bytes); }
  std::unique_ptr<RowQueue> make_queue() override { return std::make_unique<CudaQueue>(*device_, traffic_); }

  void submit(const ProductBatch& batch) override {
    std::vector<Tile> tiles;
    for (std::uint32_t i = 0; i < batch.products.size(); ++i) {
      for (std::uint32_t row = 0; row < batch.products[i].row_count; row += Tile::rows) tiles.push_back({i, row});
    }
    if (tiles.empty()) return;
    reserve({tiles.size() * sizeof(Tile), batch.products.size_bytes(), batch.inputs.size_bytes(),
             batch.rows.size_bytes(), batch.products.size() * sizeof(std::uint32_t)});
    const auto add = [&]<class T>(std::span<const T> items) { return payload_.on_device(payload_.add(items)); };
    ProductsLaunch launch{add(std::span<const Tile>(tiles)), add(batch.products), add(batch.inputs), add(batch.rows)};
    const std::span flags = unread_flags_.emplace_back(payload_.take<std::uint32_t>(batch.products.size()));
    std::ranges::fill(flags, 0);
    launch.mismatches = payload_.on_device(flags);
    launch.packet_size = static_cast<std::uint32_t>(batch.packet_size);
    launch.strips = groups_of(padded(batch.packet_size), ProductsLaunch::tile_bytes);
    payload_.send();
    payload_.launch(launch, static_cast<std::uint32_t>(tiles.size()) * launch.strips);
    payload_.fetch(flags, launch.mismatches);
  }

  std::uint64_t finish_products() override {
    payload_.wait();
    for (const std::span<std::uint32_t> flags : unread_flags_)
      mismatches_ += static_cast<std::uint64_t>(std::ranges::count(flags, 1));
    unread_flags_.clear();
    return mismatches_;
  }

  void read(std::span<const Address> rows, std::span<Element> bytes) override {
    if (rows.empty()) return;
    reserve({rows.size_bytes(), bytes.size()});
    const std::span addresses = payload_.add(rows);
    payload_.send();
    const std::span packed = payload_.take<Element>(bytes.size());
    copy_rows(addresses, packed, false);
    payload_.fetch(packed, payload_.on_device(packed));
    finish_products();
    std::ranges::copy(packed, bytes.begin());
  }

  void write(std::span<const Address> rows, std::span<const Element> bytes) override {
    if (rows.empty()) return;
    reserve({rows.size_bytes(), bytes.size()});
    const std::span addresses = payload_.add(rows);
    const std::span packed = payload_.add(bytes);
    payload_.send();
    copy_rows(addresses, packed, true);
    finish_products();  // The queues, on their own streams, may read the rows next.
  }

  [[nodiscard]] DeviceTraffic traffic() const override {
    return {traffic_.rounds, traffic_.operations, traffic_.launches, traffic_.bytes_to_device,
            traffic_.bytes_from_device};
  }

 private:
  void reserve(std::initializer_list<std::size_t> sizes) {
    while (!payload_.reserve(sizes)) finish_products();
  }

  void copy_rows(std::span<Address> rows, std::span<Element> packed, bool to_rows) {
    payload_.launch(RowCopyLaunch{payload_.on_device(rows), payload_.on_device(packed),
                                  static_cast<std::uint32_t>(packed.size() / rows.size() / 4), to_rows},
                    static_cast<std::uint32_t>(rows.size()));
  }

  std::string name_;
  std::unique_ptr<Device> device_;
  TrafficCounters traffic_{};
  Channel payload_;
  std::vector<std::span<std::uint32_t>> unread_flags_;
  std::uint64_t mismatches_ = 0;
};

}  // namespace

std::unique_ptr<Backend> make_cuda_backend(std::string name, std::unique_ptr<Device> device) {
  return std::make_unique<CudaBackend>(std::move(name), std::move(device));
}

}  // namespace popnetcod::kernels::cuda
