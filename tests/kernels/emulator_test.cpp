// The emulator is only worth trusting if it notices the faults that a GPU would punish.
#include "kernels/cuda/emulator.hpp"

#include <gmock/gmock.h>

#include "coding/backends.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/emulated_block.hpp"
#include "kernels/known_answer.hpp"

namespace popnetcod::test {
namespace {

namespace cuda = kernels::cuda;
using kernels::Address;

enum class Call : std::uint8_t { copy_in, copy_out, follow, wait };

/// An emulator whose streams leave out one call.
class ForgetfulDevice final : public cuda::Device {
 public:
  ForgetfulDevice(Call call, int occurrence) : call_(call), left_(occurrence) {}

  Address allocate(std::size_t bytes) override { return device_->allocate(bytes); }
  std::span<std::byte> allocate_pinned(std::size_t bytes) override { return device_->allocate_pinned(bytes); }
  std::unique_ptr<cuda::Stream> make_stream(Priority /*priority*/) override {
    return std::make_unique<ForgetfulStream>(*this);
  }
  std::unique_ptr<cuda::Event> make_event() override { return device_->make_event(); }
  std::size_t free_memory() override { return device_->free_memory(); }
  cuda::Failure probe() override { return device_->probe(); }
  cuda::Failure take_failure() override { return device_->take_failure(); }

 private:
  class ForgetfulStream final : public cuda::Stream {
   public:
    explicit ForgetfulStream(ForgetfulDevice& device) : owner_(device), stream_(device.device_->make_stream({})) {}
    void copy_in(Address to, std::span<const std::byte> from) override {
      if (owner_.keeps(Call::copy_in)) stream_->copy_in(to, from);
    }
    void copy_out(std::span<std::byte> to, Address from) override {
      if (owner_.keeps(Call::copy_out)) stream_->copy_out(to, from);
    }
    void launch(const cuda::Launch& kernel, std::uint32_t blocks) override { stream_->launch(kernel, blocks); }
    void record(cuda::Event& event) override { stream_->record(event); }
    void follow(cuda::Event& event) override {
      if (owner_.keeps(Call::follow)) stream_->follow(event);
    }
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
  EXPECT_THROW(check_answers(std::make_unique<ForgetfulDevice>(Call::copy_in, 3)), std::runtime_error);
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
  EXPECT_THROW(device->make_stream({})->copy_in(memory, std::vector<std::byte>(64)), std::runtime_error);
  EXPECT_THROW(device->make_stream({})->copy_in(memory, device->allocate_pinned(65)), std::runtime_error);
}

TEST(Emulator, SaysWhatToDoWhenMemoryIsExhausted) {
  EXPECT_THAT([] { check_answers(cuda::make_emulator({.memory = 1000})); },
              testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("memory is exhausted; lower --scale")));
}

/// One queue makes a vector without being waited for, and another reads it.
std::vector<kernels::Element> read_across_queues(std::unique_ptr<cuda::Device> device) {
  const auto backend = make_cuda_backend("test", std::move(device));
  const auto maker = backend->make_queue();
  const kernels::RowOp encode{.vector = backend->allocate(64), .size = 1, .kind = kernels::RowOp::Kind::encode};
  EXPECT_FALSE(maker->submit({&encode, 1}, {}));
  backend->fence();
  std::vector<kernels::Element> bytes(64);
  backend->make_queue()->read({&encode.vector, 1}, bytes);
  EXPECT_EQ(backend->traffic().round_waits, 0);
  return bytes;
}

TEST(Emulator, NoticesStreamsThatDoNotFollowEachOther) {
  EXPECT_EQ(read_across_queues(cuda::make_emulator())[1], 0);
  for (const int which : {1, 2})
    EXPECT_NE(read_across_queues(std::make_unique<ForgetfulDevice>(Call::follow, which))[1], 0);
}

TEST(DeviceFaults, RunningOutOfMemoryDoesNotFailTheNextLaunch) {
  const auto backend = make_cuda_backend("test", cuda::make_emulator({.memory = 10'000'000}));
  EXPECT_THROW(static_cast<void>(backend->allocate(20'000'000)), std::runtime_error);
  EXPECT_NO_THROW(kernels::require_known_answers(*backend));
}

TEST(DeviceFaults, ACardOlderThanTheBuildIsAnObstacle) {
  const auto old = coding::on_device("old", "", [](unsigned) { return cuda::make_emulator({.has_code = false}); });
  EXPECT_THAT(old.obstacle(0), testing::HasSubstr("no code for the GPU"));
  EXPECT_THROW(kernels::require_known_answers(*old.make(0)), std::runtime_error);
}

}  // namespace
}  // namespace popnetcod::test
