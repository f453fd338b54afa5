#include "kernels/cuda/cuda_backend.hpp"

#include <cstring>
#include <numeric>
#include <stdexcept>
#include <tuple>
#include <vector>

#include "kernels/cuda/channel.hpp"

namespace popnetcod::kernels::cuda {
namespace {

std::uint32_t groups_of(std::size_t count, std::size_t size) {
  return static_cast<std::uint32_t>((count + size - 1) / size);
}

constexpr auto factor_tables = tabulate([](Element factor) {
  const auto products = [=](unsigned first, unsigned shift) {
    std::uint32_t word = 0;
    for (unsigned i = 0; i < 4; ++i)
      word |= std::uint32_t{multiply(factor, static_cast<Element>((first + i) << shift))} << (8 * i);
    return word;
  };
  return FactorTable{products(0, 0), products(4, 0), products(0, 3), products(4, 3), products(0, 6), invert(factor)};
});

constexpr std::array<std::uint64_t, 2> two_zeros{};

/// Orders streams on the device, so that the host need not wait for work whose results it does not read.
class Fence {
 public:
  /// A channel's place in that order.
  class Member {
   public:
    Member(Fence& fence, Channel& channel) : fence_(fence), channel_(channel) { fence_.members_.push_back(this); }
    Member(const Member&) = delete;
    Member& operator=(const Member&) = delete;
    ~Member() { std::erase(fence_.members_, this); }

    /// Must come before each piece of work.
    void enter() {
      has_work_ = true;
      fence_.let_follow(channel_, passed_);
    }

   private:
    friend class Fence;
    Fence& fence_;
    Channel& channel_;
    std::uint64_t passed_ = 0;
    bool has_work_ = false;
  };

  explicit Fence(Device& device) : stream_(device.make_stream(Device::Priority::high)), event_(device.make_event()) {}

  void raise() {
    bool is_needed = false;
    for (Member* member : members_) {
      if (!std::exchange(member->has_work_, false) || member->channel_.is_idle()) continue;
      member->channel_.stream().record(*event_);
      stream_->follow(*event_);
      is_needed = true;
    }
    if (!is_needed) return;
    stream_->record(*event_);
    ++raised_;
  }

  void let_follow(Channel& channel, std::uint64_t& passed) {
    if (std::exchange(passed, raised_) != raised_) channel.stream().follow(*event_);
  }

 private:
  std::unique_ptr<Stream> stream_;
  std::unique_ptr<Event> event_;
  std::vector<Member*> members_;
  std::uint64_t raised_ = 0;
};

/// A round is one copy in, one launch and at most one copy out, however many routers it serves.
class CudaQueue final : public RowQueue {
 public:
  CudaQueue(Device& device, TrafficCounters& traffic, Fence& fence, Address tables)
      : traffic_(traffic),
        channel_(device, Device::Priority::high, traffic),
        member_(fence, channel_),
        tables_(tables),
        totals_(channel_.upload<std::uint64_t>(two_zeros)) {}

  void execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) override {
    if (!submit(batch, verdicts)) collect(verdicts);
  }

  bool submit(std::span<const RowOp> batch, std::span<std::uint8_t> /*verdicts*/) override {
    if (batch.empty()) return channel_.is_idle();
    ++traffic_.rounds;
    traffic_.operations += batch.size();
    const auto is_lone = [](const RowOp& op) { return op.chain == 0 && op.tableau == Address::none; };
    order_.resize(batch.size());
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::sort(order_, {}, [&](std::uint32_t i) {
      return std::uint64_t{is_lone(batch[i]) ? UINT32_MAX : batch[i].chain} << 32U | i;
    });

    member_.enter();
    channel_.reserve({batch.size_bytes(), (batch.size() + 1) * sizeof(std::uint32_t), batch.size()});
    const std::span operations = channel_.take<RowOp>(batch.size());
    starts_.clear();
    std::uint32_t chained = 0;
    bool has_verdicts = false;
    for (std::uint32_t i = 0; i < batch.size(); ++i) {
      const RowOp& op = operations[i] = batch[order_[i]];
      if (is_lone(op)) continue;
      if (chained++ == 0 || op.chain == 0 || op.chain != operations[i - 1].chain) starts_.push_back(i);
      has_verdicts = has_verdicts || op.kind == RowOp::Kind::check || op.kind == RowOp::Kind::absorb;
    }
    const auto chains = static_cast<std::uint32_t>(starts_.size());
    starts_.push_back(chained);
    const Address starts = channel_.on_device(channel_.add<std::uint32_t>(starts_));
    channel_.send();
    const std::span answers = channel_.take<std::uint8_t>(batch.size());
    answers_ = answers.first(has_verdicts ? chained : 0);
    channel_.launch(RowsLaunch{channel_.on_device(operations), starts, channel_.on_device(answers_), totals_, tables_,
                               chains, static_cast<std::uint32_t>(batch.size())},
                    chains + groups_of(batch.size() - chained, RowsLaunch::warps));
    channel_.fetch(answers_, channel_.on_device(answers));
    return false;
  }

  void collect(std::span<std::uint8_t> verdicts) override {
    channel_.wait(traffic_.round_waits);
    for (std::size_t i = 0; i < answers_.size(); ++i) verdicts[order_[i]] = answers_[i];
    answers_ = {};
  }

  void read(std::span<const Address> rows, std::span<Element> bytes) override {
    if (rows.empty()) return;
    member_.enter();
    channel_.read_rows(rows, bytes, traffic_.border_waits);
  }

  void write(std::span<const Address> rows, std::span<const Element> bytes) override {
    if (rows.empty()) return;
    member_.enter();
    channel_.write_rows(rows, bytes);
  }

  std::uint64_t digest() override {
    const std::span totals = channel_.download(totals_, 2);
    if (totals[1] > 0) throw std::runtime_error(std::string("on the GPU, ") + corrupt_tableau);
    return totals[0];
  }

 private:
  TrafficCounters& traffic_;
  Channel channel_;
  Fence::Member member_;
  Address tables_;
  Address totals_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> starts_;
  std::span<std::uint8_t> answers_;
};

class CudaBackend final : public Backend {
 public:
  CudaBackend(std::string name, std::unique_ptr<Device> device)
      : name_(std::move(name)),
        device_(std::move(device)),
        fence_(*device_),
        payload_(*device_, Device::Priority::low, traffic_),
        tables_(payload_.upload<FactorTable>(factor_tables)),
        mismatches_(payload_.upload<std::uint64_t>(two_zeros)) {
    TrafficCounters::Count of_set_up;
    payload_.wait(of_set_up);  // Every queue reads the tables.
  }

  [[nodiscard]] std::string_view name() const override { return name_; }
  Address allocate(std::size_t bytes) override { return device_->allocate(bytes); }
  std::unique_ptr<RowQueue> make_queue() override {
    return std::make_unique<CudaQueue>(*device_, traffic_, fence_, tables_);
  }
  void fence() override { fence_.raise(); }

  void submit(const ProductBatch& batch) override {
    std::vector<Tile> tiles;
    std::size_t weight_bytes = 0;
    for (std::uint32_t i = 0; i < batch.products.size(); ++i) {
      const Product& product = batch.products[i];
      for (std::uint32_t row = 0; row < product.row_count; row += Tile::rows) tiles.push_back({i, row});
      weight_bytes += batch.has_host_weights ? std::size_t{product.row_count} * product.input_count : 0;
    }
    if (tiles.empty()) return;
    // A block takes as long as its largest tile, so neighbours should be alike.
    std::ranges::stable_sort(tiles, std::greater(), [&](const Tile& tile) {
      const Product& product = batch.products[tile.product];
      return std::tuple(std::min(product.row_count - tile.first_row, Tile::rows), product.kind, product.input_count);
    });
    const std::uint32_t columns = std::max(groups_of(padded(batch.packet_size), 16), ProductsLaunch::fewest_columns);
    if (tiles.size() * columns > INT32_MAX) throw std::length_error("a batch of products is too large for one launch");
    fence_.let_follow(payload_, fences_passed_);
    payload_.reserve({tiles.size() * sizeof(Tile), batch.products.size_bytes(), batch.inputs.size_bytes(),
                      batch.rows.size_bytes(), batch.products.size() * sizeof(std::uint32_t), weight_bytes});
    const auto add = [&]<class T>(std::span<const T> items) { return payload_.on_device(payload_.add(items)); };
    const std::span rows = payload_.add(batch.rows);
    if (batch.has_host_weights) move_weights(batch.products, rows, payload_.take<Element>(weight_bytes));
    const std::span flags = payload_.take<std::uint32_t>(batch.products.size());
    std::ranges::fill(flags, 0);
    const ProductsLaunch launch{add(std::span<const Tile>(tiles)),
                                add(batch.products),
                                add(batch.inputs),
                                payload_.on_device(rows),
                                payload_.on_device(flags),
                                mismatches_,
                                tables_,
                                static_cast<std::uint32_t>(batch.packet_size),
                                static_cast<std::uint32_t>(tiles.size()),
                                columns};
    payload_.send();
    payload_.launch(launch, groups_of(tiles.size() * columns, ProductsLaunch::threads));
  }

  std::uint64_t finish_products() override { return payload_.download(mismatches_, 1)[0]; }

  void read(std::span<const Address> rows, std::span<Element> bytes) override {
    if (!rows.empty()) payload_.read_rows(rows, bytes, traffic_.other_waits);
  }

  void write(std::span<const Address> rows, std::span<const Element> bytes) override {
    if (rows.empty()) return;
    payload_.write_rows(rows, bytes);
    payload_.wait(traffic_.other_waits);  // The queues, on their own streams, may read the rows next.
  }

  [[nodiscard]] DeviceTraffic traffic() const override {
    return {traffic_.rounds,       traffic_.operations,  traffic_.launches,        traffic_.round_waits,
            traffic_.border_waits, traffic_.other_waits, traffic_.bytes_to_device, traffic_.bytes_from_device};
  }

 private:
  /// Copies each row's weights from the host into `room`, and points the row there.
  void move_weights(std::span<const Product> products, std::span<ProductRow> rows, std::span<Element> room) const {
    for (const Product& product : products) {
      for (ProductRow& row : rows.subspan(product.first_row, product.row_count)) {
        std::memcpy(room.data(), pointer_to<Element>(std::exchange(row.weights, payload_.on_device(room))),
                    product.input_count);
        room = room.subspan(product.input_count);
      }
    }
  }

  std::string name_;
  std::unique_ptr<Device> device_;
  TrafficCounters traffic_{};
  Fence fence_;
  Channel payload_;
  std::uint64_t fences_passed_ = 0;
  Address tables_;
  Address mismatches_;
};

}  // namespace

std::unique_ptr<Backend> make_cuda_backend(std::string name, std::unique_ptr<Device> device) {
  return std::make_unique<CudaBackend>(std::move(name), std::move(device));
}

}  // namespace popnetcod::kernels::cuda
