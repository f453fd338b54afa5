#include "kernels/cuda/emulator.hpp"

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <utility>

#include "kernels/cuda/emulated_block.hpp"
#include "kernels/cuda/kernels.hpp"

namespace popnetcod::kernels::cuda {
namespace {

constexpr int garbage = 0xA5;

/// Memory of one kind, and a check that a range lies within it.
class Regions {
 public:
  std::byte* add(std::size_t bytes) {
    Memory memory(static_cast<std::byte*>(::operator new(bytes, alignment)));
    std::memset(memory.get(), garbage, bytes);
    const std::scoped_lock lock(mutex_);
    std::byte* const start = memory.get();
    regions_.try_emplace(start, std::move(memory), bytes);
    return start;
  }

  void require(const std::byte* start, std::size_t bytes, const char* failure) {
    const std::scoped_lock lock(mutex_);
    const auto after = regions_.upper_bound(start);
    if (after == regions_.begin() || start + bytes > std::prev(after)->first + std::prev(after)->second.second)
      throw std::runtime_error(failure);
  }

 private:
  static constexpr std::align_val_t alignment{256};
  struct Free {
    void operator()(std::byte* memory) const { ::operator delete(memory, alignment); }
  };
  using Memory = std::unique_ptr<std::byte, Free>;

  std::mutex mutex_;
  std::map<const std::byte*, std::pair<Memory, std::size_t>> regions_;
};

/// A stream's work, which events and other streams can outlive it in.
struct Backlog {
  std::deque<std::function<void()>> queued;
  std::uint64_t done = 0;

  [[nodiscard]] std::uint64_t end() const { return done + queued.size(); }
  void run_to(std::uint64_t point) {
    while (done < point) {
      const std::function<void()> work = std::move(queued.front());
      queued.pop_front();
      ++done;
      work();
    }
  }
};

class Emulator final : public Device {
 public:
  explicit Emulator(EmulatorOptions options) : options_(options), block_(options) {}

  Address allocate(std::size_t bytes) override {
    const std::scoped_lock lock(mutex);
    if (bytes > free_memory()) check(last_failure_ = {Fault::no_memory}, "allocate memory");
    allocated_ += bytes;
    return Address{static_cast<std::uint64_t>(address_of(device_.add(bytes))) | device_address_tag};
  }

  std::span<std::byte> allocate_pinned(std::size_t bytes) override { return {pinned_.add(bytes), bytes}; }
  std::unique_ptr<Stream> make_stream(Priority priority) override;
  std::unique_ptr<Event> make_event() override;
  std::size_t free_memory() override { return options_.memory - allocated_; }
  Failure probe() override { return options_.has_code ? Failure{} : last_failure_ = {Fault::no_code}; }
  Failure take_failure() override { return std::exchange(last_failure_, {}); }

  std::byte* checked(Address device, std::span<const std::byte> host) {
    auto* const place = pointer_to<std::byte>(Address{static_cast<std::uint64_t>(device) ^ device_address_tag});
    device_.require(place, host.size(), "a copy reaches outside the device's memory");
    pinned_.require(host.data(), host.size(), "a copy uses host memory that is not pinned");
    return place;
  }

  template <class Arguments>
  void run_grid(const Arguments& arguments, std::uint32_t blocks) {
    std::vector<std::uint32_t> order(blocks);
    std::iota(order.begin(), order.end(), 0);
    for (std::uint32_t i = 0; i < blocks; ++i)
      std::swap(order[i], order[(options_.seed = random_word(options_.seed, i)) % (i + 1)]);
    const auto shared = std::make_unique<typename SharedOf<Arguments>::Type>();
    for (const std::uint32_t block : order) {
      std::memset(static_cast<void*>(shared.get()), garbage, sizeof *shared);
      block_.run(block, Arguments::threads,
                 [&](EmulatedBlock::Thread& thread) { run_kernel(thread, arguments, *shared); });
    }
  }

  std::mutex mutex;  ///< The device does one thing at a time.

 private:
  EmulatorOptions options_;
  std::size_t allocated_ = 0;
  Failure last_failure_;
  Regions device_;
  Regions pinned_;
  EmulatedBlock block_;
};

struct EmulatedEvent final : Event {
  explicit EmulatedEvent(Emulator& owner) : device(owner) {}

  void wait() override {
    const std::scoped_lock lock(device.mutex);
    backlog->run_to(point);
  }

  Emulator& device;
  std::shared_ptr<Backlog> backlog = std::make_shared<Backlog>();
  std::uint64_t point = 0;
};

class EmulatedStream final : public Stream {
 public:
  explicit EmulatedStream(Emulator& device) : device_(device) {}
  EmulatedStream(const EmulatedStream&) = delete;
  EmulatedStream& operator=(const EmulatedStream&) = delete;
  /// Backlogs that follow each other would keep each other alive.
  ~EmulatedStream() override {
    std::ranges::fill(backlog_->queued, [] {});
  }

  void copy_in(Address to, std::span<const std::byte> from) override {
    add([target = device_.checked(to, from), from] { std::memcpy(target, from.data(), from.size()); });
  }

  void copy_out(std::span<std::byte> to, Address from) override {
    add([source = device_.checked(from, to), to] { std::memcpy(to.data(), source, to.size()); });
  }

  void launch(const Launch& kernel, std::uint32_t blocks) override {
    if (blocks == 0) throw std::runtime_error("a launch has no blocks");
    {
      const std::scoped_lock lock(device_.mutex);
      device_.probe();
      device_.check(device_.take_failure(), "launch a kernel");
    }
    add([&device = device_, kernel, blocks] {
      std::visit([&](const auto& arguments) { device.run_grid(arguments, blocks); }, kernel);
    });
  }

  void record(Event& event) override {
    const std::scoped_lock lock(device_.mutex);
    static_cast<EmulatedEvent&>(event).backlog = backlog_;
    static_cast<EmulatedEvent&>(event).point = backlog_->end();
  }

  void follow(Event& event) override {
    const auto& own = static_cast<EmulatedEvent&>(event);
    add([backlog = own.backlog, point = own.point] { backlog->run_to(point); });
  }

  void wait() override {
    const std::scoped_lock lock(device_.mutex);
    backlog_->run_to(backlog_->end());
  }

 private:
  void add(std::function<void()> work) {
    const std::scoped_lock lock(device_.mutex);
    backlog_->queued.push_back(std::move(work));
  }

  Emulator& device_;
  std::shared_ptr<Backlog> backlog_ = std::make_shared<Backlog>();
};

std::unique_ptr<Stream> Emulator::make_stream(Priority /*priority*/) { return std::make_unique<EmulatedStream>(*this); }
std::unique_ptr<Event> Emulator::make_event() { return std::make_unique<EmulatedEvent>(*this); }

}  // namespace

std::unique_ptr<Device> make_emulator(EmulatorOptions options) { return std::make_unique<Emulator>(options); }

}  // namespace popnetcod::kernels::cuda
