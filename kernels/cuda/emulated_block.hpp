#pragma once

#include <array>
#include <boost/context/fiber.hpp>
#include <functional>
#include <utility>
#include <vector>

#include "kernels/cuda/emulator.hpp"
#include "kernels/cuda/words.hpp"

namespace popnetcod::kernels::cuda {

/// Set in every emulated device address, so that host code that follows one faults.
inline constexpr std::uint64_t device_address_tag = std::uint64_t{1} << 55U;

/// Runs one block at a time, with a fiber for each thread. A thread runs on until it must wait for others,
/// which is the least fair schedule there is.
class EmulatedBlock {
 public:
  /// What a kernel sees.
  class Thread {
   public:
    Thread(EmulatedBlock& block, unsigned index) : block_(&block), index_(index) {}

    [[nodiscard]] unsigned index() const { return index_; }
    [[nodiscard]] unsigned block() const { return block_->number_; }

    template <class T>
    [[nodiscard]] T* at(Address array, std::size_t i) const {
      const auto address = static_cast<std::uint64_t>(array);
      if ((address & device_address_tag) == 0 || address % alignof(T) != 0)
        throw std::runtime_error("a kernel used an address that is misaligned, or not the device's");
      return pointer_to<T>(Address{address ^ device_address_tag}) + i;
    }

    template <class T>
    T shuffle(T value, unsigned lane) {
      return static_cast<T>(trade(value)[lane % warp_size]);
    }
    Word ballot(bool vote);
    void sync_warp();
    void sync_block();
    static void add_atomically(std::uint64_t* sum, std::uint64_t value) { *sum += value; }
    static Word exchange_atomically(Word* place, Word value) { return std::exchange(*place, value); }
    static unsigned highest_bit(Word word) { return static_cast<unsigned>(31 - __builtin_clz(word)); }

   private:
    friend class EmulatedBlock;

    /// Every lane's value, once all have given theirs.
    const std::array<std::uint64_t, warp_size>& trade(std::uint64_t value);

    EmulatedBlock* block_;
    unsigned index_;
    unsigned trades_ = 0;
    unsigned warp_barriers_ = 0;
    unsigned block_barriers_ = 0;
  };

  explicit EmulatedBlock(const EmulatorOptions& options) : options_(options) {}

  /// Throws what a thread throws, or if threads wait for others that will never come.
  void run(unsigned number, unsigned threads, const std::function<void(Thread&)>& body);

 private:
  struct Barrier {
    unsigned waiting = 0;
    std::uint64_t passed = 0;
  };

  struct Warp {
    Barrier barrier;
    std::array<std::array<std::uint64_t, warp_size>, 2> values{};  ///< A lane can be one trade ahead.
  };

  struct Fiber {
    boost::context::fiber own;
    boost::context::fiber scheduler;
    const Barrier* barrier = nullptr;  ///< It waits until this has been passed more than `passed` times.
    std::uint64_t passed = 0;
    bool running = false;
  };

  void add_fiber();
  void arrive(unsigned thread, Barrier& barrier, unsigned members);

  EmulatorOptions options_;
  std::uint64_t draws_ = 0;
  unsigned number_ = 0;
  unsigned threads_ = 0;
  const std::function<void(Thread&)>* body_ = nullptr;
  std::exception_ptr failure_;
  Barrier barrier_;
  std::vector<Warp> warps_;
  std::vector<unsigned> order_;
  std::vector<std::unique_ptr<Fiber>> fibers_;
};

}  // namespace popnetcod::kernels::cuda
