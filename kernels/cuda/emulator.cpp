#include "kernels/cuda/emulator.hpp"

#include <atomic>
#include <cstring>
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

class EmulatedStream final : public Stream {
 public:
  EmulatedStream(const EmulatorOptions& options, Regions& device, Regions& pinned)
      : seed_(options.seed), device_(device), pinned_(pinned), block_(options) {}

  void copy_in(Address to, std::span<const std::byte> from) override {
    queued_.emplace_back([target = checked(to, from), from] { std::memcpy(target, from.data(), from.size()); });
  }

  void copy_out(std::span<std::byte> to, Address from) override {
    queued_.emplace_back([source = checked(from, to), to] { std::memcpy(to.data(), source, to.size()); });
  }

  void launch(const Launch& kernel, std::uint32_t blocks) override {
    if (blocks == 0) throw std::runtime_error("a launch has no blocks");
    queued_.emplace_back(
        [this, kernel, blocks] { std::visit([&](const auto& arguments) { run_grid(arguments, blocks); }, kernel); });
  }

  void wait() override {
    for (const auto& work : std::exchange(queued_, {})) work();
  }

 private:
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
    for (std::uint32_t i = 0; i < blocks; ++i) std::swap(order[i], order[(seed_ = random_word(seed_, i)) % (i + 1)]);
    const auto shared = std::make_unique<typename SharedOf<Arguments>::Type>();
    for (const std::uint32_t block : order) {
      std::memset(static_cast<void*>(shared.get()), garbage, sizeof *shared);
      block_.run(block, Arguments::threads,
                 [&](EmulatedBlock::Thread& thread) { run_kernel(thread, arguments, *shared); });
    }
  }

  std::uint64_t seed_;
  Regions& device_;
  Regions& pinned_;
  EmulatedBlock block_;
  std::vector<std::function<void()>> queued_;
};

class Emulator final : public Device {
 public:
  explicit Emulator(EmulatorOptions options) : options_(options) {}

  Address allocate(std::size_t bytes) override {
    if (allocated_.fetch_add(bytes) + bytes > options_.memory)
      throw std::runtime_error(std::string("the GPU failed to allocate memory: ") + memory_advice);
    return Address{static_cast<std::uint64_t>(address_of(device_.add(bytes))) | device_address_tag};
  }

  std::span<std::byte> allocate_pinned(std::size_t bytes) override { return {pinned_.add(bytes), bytes}; }
  std::unique_ptr<Stream> make_stream() override {
    return std::make_unique<EmulatedStream>(options_, device_, pinned_);
  }

 private:
  EmulatorOptions options_;
  std::atomic<std::size_t> allocated_ = 0;
  Regions device_;
  Regions pinned_;
};

}  // namespace

std::unique_ptr<Device> make_emulator(EmulatorOptions options) { return std::make_unique<Emulator>(options); }

}  // namespace popnetcod::kernels::cuda
