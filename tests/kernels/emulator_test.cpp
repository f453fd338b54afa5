// The emulator is only worth trusting if it notices the faults that a GPU would punish.
#include "kernels/cuda/emulator.hpp"

#include <gmock/gmock.h>

#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/emulated_block.hpp"
#include "kernels/known_answer.hpp"

namespace popnetcod::test {
namespace {

namespace cuda = kernels::cuda;
using kernels::Address;

enum class Call : std::uint8_t { copy_in, copy_out, wait };

/// An emulator whose streams leave out one call.
class ForgetfulDevice final : public cuda::Device {
 public:
  ForgetfulDevice(Call call, int occurrence) : call_(call), left_(occurrence) {}

  Address allocate(std::size_t bytes) override { return device_->allocate(bytes); }
  std::span<std::byte> allocate_pinned(std::size_t bytes) override { return device_->allocate_pinned(bytes); }
  std::unique_ptr<cuda::Stream> make_stream() override { return std::make_unique<ForgetfulStream>(*this); }

 private:
  class ForgetfulStream final : public cuda::Stream {
   public:
    explicit ForgetfulStream(ForgetfulDevice& device) : owner_(device), stream_(device.device_->make_stream()) {}
    void copy_in(Address to, std::span<const std::byte> from) override {
      if (owner_.keeps(Call::copy_in)) stream_->copy_in(to, from);
    }
    void copy_out(std::span<std::byte> to, Address from) override {
      if (owner_.keeps(Call::copy_out)) stream_->copy_out(to, from);
    }
    void launch(const cuda::Launch& kernel, std::uint32_t blocks) override { stream_->launch(kernel, blocks); }
    void wait() override {
      if (owner_.keeps(Call::wait)) stream_->wait();
    }

   private:
    ForgetfulDevice& owner_;
    std::unique_ptr<cuda::Stream> stream_;
  };

  bool keeps(Call call) { return call != call_ || --left_ != 0; }

  Call call_;
  int left_;
  std::unique_ptr<cuda::Device> device_ = cuda::make_emulator();
};

void check_answers(std::unique_ptr<cuda::Device> device) {
  kernels::require_known_answers(*make_cuda_backend("test", std::move(device)));
}

TEST(Emulator, GivesTheRightAnswersInAnyThreadOrder) {
  for (std::uint64_t seed = 2; seed < 5; ++seed) EXPECT_NO_THROW(check_answers(cuda::make_emulator({.seed = seed})));
  EXPECT_NO_THROW(check_answers(std::make_unique<ForgetfulDevice>(Call::wait, 0)));
}

TEST(Emulator, NoticesAMissingCopy) {
  EXPECT_THROW(check_answers(std::make_unique<ForgetfulDevice>(Call::copy_in, 1)), std::runtime_error);
  EXPECT_THROW(check_answers(std::make_unique<ForgetfulDevice>(Call::copy_out, 2)), std::runtime_error);
}

TEST(Emulator, NoticesAMissingWait) {
  EXPECT_THROW(check_answers(std::make_unique<ForgetfulDevice>(Call::wait, 3)), std::runtime_error);
}

TEST(Emulator, NoticesAMissingBarrier) {
  EXPECT_THROW(check_answers(cuda::make_emulator({.skipped_block_barrier = 1})), std::runtime_error);
  EXPECT_THROW(check_answers(cuda::make_emulator({.skipped_block_barrier = 2})), std::runtime_error);
  EXPECT_THROW(check_answers(cuda::make_emulator({.skipped_warp_barrier = 2})), std::runtime_error);
}

TEST(Emulator, NoticesThreadsThatMissABarrier) {
  cuda::EmulatedBlock block({});
  const auto diverge = [](cuda::EmulatedBlock::Thread& thread) {
    if (thread.index() != 7) thread.sync_block();
  };
  EXPECT_THROW(block.run(0, 64, diverge), std::runtime_error);
}

TEST(Emulator, RefusesCopiesFromUnpinnedMemoryOrPastAnAllocation) {
  const auto device = cuda::make_emulator();
  const Address memory = device->allocate(64);
  EXPECT_THROW(device->make_stream()->copy_in(memory, std::vector<std::byte>(64)), std::runtime_error);
  EXPECT_THROW(device->make_stream()->copy_in(memory, device->allocate_pinned(65)), std::runtime_error);
}

TEST(Emulator, SaysWhatToDoWhenMemoryIsExhausted) {
  EXPECT_THAT([] { check_answers(cuda::make_emulator({.memory = 1000})); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("memory is exhausted; lower --scale")));
}

}  // namespace
}  // namespace popnetcod::test
