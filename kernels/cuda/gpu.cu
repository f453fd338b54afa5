// The device layer on a real GPU. This is the only file that nvcc compiles, or that calls CUDA.
#include <cuda_runtime.h>

#include <mutex>
#include <vector>

#include "kernels/cuda/gpu_thread.cuh"

namespace popnetcod::kernels::cuda {
namespace {

// Left to itself, the assembler spills a register or two to fit more blocks than these four.
template <class Launch>
__global__ __launch_bounds__(Launch::threads, 4) void kernel(const Launch launch) {
  __shared__ typename SharedOf<Launch>::Type shared;
  GpuThread thread;
  run_kernel(thread, launch, shared);
}

Failure failure_of(cudaError_t error) {
  if (error == cudaSuccess) return {};
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) return {Fault::no_driver};
  switch (error) {
    case cudaErrorInsufficientDriver:
    case cudaErrorUnsupportedPtxVersion:
      return {Fault::old_driver};
    case cudaErrorNoDevice:
      return {Fault::no_device};
    case cudaErrorMemoryAllocation:
      return {Fault::no_memory};
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
      return {Fault::no_code};
    case cudaErrorInitializationError:
      return {Fault::not_started};
    default:
      return {Fault::other, cudaGetErrorString(error)};
  }
}

/// A destructor cannot throw, and an error that matters has been reported by an earlier call.
void check_release(cudaError_t error) {
  if (error != cudaSuccess) static_cast<void>(cudaGetLastError());
}

class Gpu final : public Device {
 public:
  explicit Gpu(unsigned number) {
    int count = 0;
    counting_ = cudaGetDeviceCount(&count);
    if (counting_ == cudaSuccess && count == 0) counting_ = cudaErrorNoDevice;
    if (count > 0) number_ = static_cast<int>(number) % count;
  }

  /// The current device belongs to the thread, and any worker can make the next call.
  template <class Call>
  void call(const char* doing, Call what) {
    check(failure_of(cudaSetDevice(number_)), "start");
    check(failure_of(what()), doing);
  }

  Address allocate(std::size_t bytes) override {
    void* memory = nullptr;
    call("allocate memory", [&] { return cudaMalloc(&memory, bytes); });
    return address_of(keep({memory, [](void* own) { check_release(cudaFree(own)); }}));
  }

  std::span<std::byte> allocate_pinned(std::size_t bytes) override {
    void* memory = nullptr;
    call("pin host memory", [&] { return cudaMallocHost(&memory, bytes); });
    return {static_cast<std::byte*>(keep({memory, [](void* own) { check_release(cudaFreeHost(own)); }})), bytes};
  }

  std::unique_ptr<Stream> make_stream(Priority priority) override;
  std::unique_ptr<Event> make_event() override;

  std::size_t free_memory() override {
    std::size_t free = 0;
    std::size_t total = 0;
    call("report its memory", [&] { return cudaMemGetInfo(&free, &total); });
    return free;
  }

  Failure probe() override {
    cudaFuncAttributes attributes{};
    cudaError_t error = counting_;
    if (error == cudaSuccess) error = cudaSetDevice(number_);
    if (error == cudaSuccess) error = cudaFuncGetAttributes(&attributes, kernel<RowsLaunch>);
    return failure_of(error);
  }

  Failure take_failure() override { return failure_of(cudaGetLastError()); }

 private:
  using Memory = std::unique_ptr<void, void (*)(void*)>;

  void* keep(Memory memory) {
    const std::scoped_lock lock(mutex_);
    return memory_.emplace_back(std::move(memory)).get();
  }

  cudaError_t counting_;
  int number_ = 0;
  std::mutex mutex_;
  std::vector<Memory> memory_;
};

class GpuEvent final : public Event {
 public:
  explicit GpuEvent(Gpu& gpu) : gpu_(gpu) {
    gpu_.call("make an event", [this] { return cudaEventCreateWithFlags(&event_, cudaEventDisableTiming); });
  }
  GpuEvent(const GpuEvent&) = delete;
  GpuEvent& operator=(const GpuEvent&) = delete;
  ~GpuEvent() override { check_release(cudaEventDestroy(event_)); }

  void wait() override {
    gpu_.call("run a kernel", [this] { return cudaEventSynchronize(event_); });
  }
  static cudaEvent_t of(Event& event) { return static_cast<GpuEvent&>(event).event_; }

 private:
  Gpu& gpu_;
  cudaEvent_t event_ = nullptr;
};

class GpuStream final : public Stream {
 public:
  GpuStream(Gpu& gpu, Device::Priority priority) : gpu_(gpu) {
    int low = 0;
    int high = 0;
    gpu_.call("make a stream", [&] { return cudaDeviceGetStreamPriorityRange(&low, &high); });
    gpu_.call("make a stream", [&] {
      return cudaStreamCreateWithPriority(&stream_, cudaStreamNonBlocking,
                                          priority == Device::Priority::high ? high : low);
    });
  }
  GpuStream(const GpuStream&) = delete;
  GpuStream& operator=(const GpuStream&) = delete;
  ~GpuStream() override {
    check_release(cudaStreamSynchronize(stream_));
    check_release(cudaStreamDestroy(stream_));
  }

  void copy_in(Address to, std::span<const std::byte> from) override {
    gpu_.call("take a copy", [&] {
      return cudaMemcpyAsync(pointer_to<void>(to), from.data(), from.size(), cudaMemcpyHostToDevice, stream_);
    });
  }

  void copy_out(std::span<std::byte> to, Address from) override {
    gpu_.call("give a copy", [&] {
      return cudaMemcpyAsync(to.data(), pointer_to<void>(from), to.size(), cudaMemcpyDeviceToHost, stream_);
    });
  }

  void launch(const Launch& which, std::uint32_t blocks) override {
    gpu_.call("launch a kernel", [&] {
      std::visit([&](const auto& arguments) { start(arguments, blocks); }, which);
      return cudaGetLastError();
    });
  }

  void record(Event& event) override {
    gpu_.call("order its work", [&] { return cudaEventRecord(GpuEvent::of(event), stream_); });
  }
  void follow(Event& event) override {
    gpu_.call("order its work", [&] { return cudaStreamWaitEvent(stream_, GpuEvent::of(event)); });
  }
  void wait() override {
    gpu_.call("run a kernel", [this] { return cudaStreamSynchronize(stream_); });
  }

 private:
  template <class Arguments>
  void start(const Arguments& arguments, std::uint32_t blocks) {
    kernel<<<blocks, Arguments::threads, 0, stream_>>>(arguments);
  }

  Gpu& gpu_;
  cudaStream_t stream_ = nullptr;
};

std::unique_ptr<Stream> Gpu::make_stream(Priority priority) { return std::make_unique<GpuStream>(*this, priority); }
std::unique_ptr<Event> Gpu::make_event() { return std::make_unique<GpuEvent>(*this); }

}  // namespace

bool has_gpu_support() { return true; }

std::unique_ptr<Device> open_gpu(unsigned number) { return std::make_unique<Gpu>(number); }

}  // namespace popnetcod::kernels::cuda
