// Takes the place of gpu.cu: emulated GPUs that keep two rules of CUDA's runtime.
// - A process that was forked after its parent had called the runtime cannot use it.
// - In exclusive mode, the first process to use a device has it until it exits. The folder STAND_IN_GPUS turns this
//   mode on, and gets a file for each device that is used.
#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "kernels/cuda/emulator.hpp"

namespace popnetcod::kernels::cuda {
namespace {

class StandIn final : public Device {
 public:
  explicit StandIn(unsigned number) {
    static const pid_t first_caller = getpid();
    if (first_caller != getpid()) failure_ = {Fault::not_started};
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing here sets a variable.
    const char* const folder = std::getenv("STAND_IN_GPUS");
    if (folder == nullptr) return;
    // The file stays open, since closing it would release the lock.
    const int file = open((folder + ("/" + std::to_string(number))).c_str(), O_WRONLY | O_CREAT, 0600);
    if (lockf(file, F_TLOCK, 0) != 0) failure_ = {Fault::other, "the device is busy"};
  }

  Address allocate(std::size_t bytes) override { return usable().allocate(bytes); }
  std::span<std::byte> allocate_pinned(std::size_t bytes) override { return usable().allocate_pinned(bytes); }
  std::unique_ptr<Stream> make_stream(Priority priority) override { return usable().make_stream(priority); }
  std::unique_ptr<Event> make_event() override { return usable().make_event(); }
  std::size_t free_memory() override { return usable().free_memory(); }
  Failure probe() override { return failure_; }
  Failure take_failure() override { return emulator_->take_failure(); }

 private:
  Device& usable() {
    check(failure_, "start");
    return *emulator_;
  }

  std::unique_ptr<Device> emulator_ = make_emulator();
  Failure failure_;
};

}  // namespace

bool has_gpu_support() { return true; }

std::unique_ptr<Device> open_gpu(unsigned number) { return std::make_unique<StandIn>(number); }

}  // namespace popnetcod::kernels::cuda
