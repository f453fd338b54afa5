#include "kernels/cuda/emulated_block.hpp"

#include <boost/context/fixedsize_stack.hpp>
#include <numeric>
#include <utility>

#include "kernels/mix.hpp"

namespace popnetcod::kernels::cuda {
namespace {

bool is_skipped(unsigned passed, unsigned first_skipped) {
  return first_skipped > 0 && passed >= first_skipped && (passed - first_skipped) % 2 == 0;
}

}  // namespace

Word EmulatedBlock::Thread::ballot(bool vote) {
  const auto& votes = trade(vote ? 1 : 0);
  Word mask = 0;
  for (unsigned lane = 0; lane < warp_size; ++lane) mask |= static_cast<Word>(votes[lane]) << lane;
  return mask;
}

void EmulatedBlock::Thread::sync_warp() {
  if (!is_skipped(++warp_barriers_, block_->options_.skipped_warp_barrier))
    block_->arrive(index_, block_->warps_[index_ / warp_size].barrier, warp_size);
}

void EmulatedBlock::Thread::sync_block() {
  if (!is_skipped(++block_barriers_, block_->options_.skipped_block_barrier))
    block_->arrive(index_, block_->barrier_, block_->threads_);
}

const std::array<std::uint64_t, warp_size>& EmulatedBlock::Thread::trade(std::uint64_t value) {
  Warp& warp = block_->warps_[index_ / warp_size];
  auto& values = warp.values[trades_++ % 2];
  values[index_ % warp_size] = value;
  block_->arrive(index_, warp.barrier, warp_size);
  return values;
}

void EmulatedBlock::run(unsigned number, unsigned threads, const std::function<void(Thread&)>& body) {
  number_ = number;
  threads_ = threads;
  body_ = &body;
  barrier_ = {};
  warps_.assign(threads / warp_size, {});
  while (fibers_.size() < threads) add_fiber();
  order_.resize(threads);
  std::iota(order_.begin(), order_.end(), 0);
  for (unsigned i = 0; i < threads; ++i) {
    std::swap(order_[i], order_[random_word(options_.seed, draws_++) % (i + 1)]);
    fibers_[i]->running = true;
    fibers_[i]->barrier = nullptr;
  }

  while (!order_.empty()) {
    bool moved = false;
    std::erase_if(order_, [&](unsigned i) {
      Fiber& fiber = *fibers_[i];
      if (failure_ || (fiber.barrier != nullptr && fiber.barrier->passed == fiber.passed)) return false;
      moved = true;
      fiber.own = std::move(fiber.own).resume();
      return !fiber.running;
    });
    if (moved && !failure_) continue;
    fibers_.clear();  // Unwinds those that wait.
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
    throw std::runtime_error("a kernel's threads wait at a barrier that others never reach");
  }
}

/// A fiber serves its thread in block after block.
void EmulatedBlock::add_fiber() {
  const auto index = static_cast<unsigned>(fibers_.size());
  Fiber& fiber = *fibers_.emplace_back(std::make_unique<Fiber>());
  // Stacks of one size would all have their tops in the same few sets of the cache.
  const std::size_t stack = (std::size_t{128} << 10U) + std::size_t{index} * 320;
  fiber.own = boost::context::fiber(std::allocator_arg, boost::context::fixedsize_stack(stack),
                                    [this, &fiber, index](boost::context::fiber&& scheduler) -> boost::context::fiber {
                                      for (fiber.scheduler = std::move(scheduler);;
                                           fiber.scheduler = std::move(fiber.scheduler).resume()) {
                                        try {
                                          Thread thread(*this, index);
                                          (*body_)(thread);
                                        } catch (const std::exception&) {
                                          failure_ = std::current_exception();
                                        }
                                        fiber.running = false;
                                      }
                                    });
}

void EmulatedBlock::arrive(unsigned thread, Barrier& barrier, unsigned members) {
  if (++barrier.waiting == members) {
    barrier = {0, barrier.passed + 1};
    return;
  }
  Fiber& fiber = *fibers_[thread];
  fiber.barrier = &barrier;
  fiber.passed = barrier.passed;
  fiber.scheduler = std::move(fiber.scheduler).resume();
}

}  // namespace popnetcod::kernels::cuda
