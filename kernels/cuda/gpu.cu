// The device layer on a real GPU. This is the only file that nvcc compiles, or that calls CUDA.
#include <cuda_runtime.h>

#include <mutex>
#include <stdexcept>
#include <vector>

#include "kernels/cuda/kernels.hpp"

namespace popnetcod::kernels::cuda {
namespace {

struct GpuThread {
  static constexpr unsigned whole_warp = 0xFFFFFFFF;

  POPNETCOD_DEVICE unsigned index() const { return threadIdx.x; }
  POPNETCOD_DEVICE unsigned block() const { return blockIdx.x; }
  template <class T>
  POPNETCOD_DEVICE T* at(Address array, std::size_t i) const {
    T* const place = pointer_to<T>(array) + i;
    __builtin_assume(__isGlobal(place));
    return place;
  }
  template <class T>
  POPNETCOD_DEVICE T shuffle(T value, unsigned lane) const {
    return __shfl_sync(whole_warp, value, static_cast<int>(lane));
  }
  POPNETCOD_DEVICE Word ballot(bool vote) const { return __ballot_sync(whole_warp, vote); }
  POPNETCOD_DEVICE void sync_warp() const { __syncwarp(); }
  POPNETCOD_DEVICE void sync_block() const { __syncthreads(); }
  POPNETCOD_DEVICE void add_atomically(std::uint64_t* sum, std::uint64_t value) const {
    atomicAdd(reinterpret_cast<unsigned long long*>(sum), value);
  }
  POPNETCOD_DEVICE static unsigned highest_bit(Word word) {
    return static_cast<unsigned>(31 - __clz(static_cast<int>(word)));
  }
};

template <class Launch>
__global__ __launch_bounds__(Launch::threads) void kernel(const Launch launch) {
  __shared__ typename SharedOf<Launch>::Type shared;
  GpuThread thread;
  run_kernel(thread, launch, shared);
}

std::string explain(cudaError_t error) {
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
    return "no NVIDIA driver is installed; install one, or choose a CPU back end";
  switch (error) {
    case cudaErrorInsufficientDriver:
      return "the NVIDIA driver is older than the CUDA " + std::to_string(CUDART_VERSION / 1000) +
             " of this build; update it, or build with an older toolkit";
    case cudaErrorNoDevice:
      return "there is a driver but no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES, or choose a CPU back end";
    case cudaErrorMemoryAllocation:
      return memory_advice;
    case cudaErrorNoKernelImageForDevice:
      return "this build has no code for the GPU, which must be sm_75 or newer; set CMAKE_CUDA_ARCHITECTURES";
    default:
      return cudaGetErrorString(error);
  }
}

void check(cudaError_t error, const char* doing) {
  if (error != cudaSuccess) throw std::runtime_error(std::string("the GPU failed to ") + doing + ": " + explain(error));
}

/// A destructor cannot throw, and an error that matters has been reported by an earlier call.
void check_release(cudaError_t error) {
  if (error != cudaSuccess) static_cast<void>(cudaGetLastError());
}

/// The current device belongs to the thread, and any worker can make the next call.
void select(int device) { check(cudaSetDevice(device), "start"); }

class GpuStream final : public Stream {
 public:
  explicit GpuStream(int device) : device_(device) {
    select(device_);
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "make a stream");
  }
  GpuStream(const GpuStream&) = delete;
  GpuStream& operator=(const GpuStream&) = delete;
  ~GpuStream() override {
    check_release(cudaStreamSynchronize(stream_));
    check_release(cudaStreamDestroy(stream_));
  }

  void copy_in(Address to, std::span<const std::byte> from) override {
    select(device_);
    check(cudaMemcpyAsync(pointer_to<void>(to), from.data(), from.size(), cudaMemcpyHostToDevice, stream_),
          "take a copy");
  }

  void copy_out(std::span<std::byte> to, Address from) override {
    select(device_);
    check(cudaMemcpyAsync(to.data(), pointer_to<void>(from), to.size(), cudaMemcpyDeviceToHost, stream_),
          "give a copy");
  }

  void launch(const Launch& which, std::uint32_t blocks) override {
    select(device_);
    std::visit([&](const auto& arguments) { start(arguments, blocks); }, which);
    check(cudaGetLastError(), "launch a kernel");
  }

  void wait() override { check(cudaStreamSynchronize(stream_), "run a kernel"); }

 private:
  template <class Arguments>
  void start(const Arguments& arguments, std::uint32_t blocks) {
    kernel<<<blocks, Arguments::threads, 0, stream_>>>(arguments);
  }

  int device_;
  cudaStream_t stream_ = nullptr;
};

class Gpu final : public Device {
 public:
  explicit Gpu(int device) : device_(device) {}

  Address allocate(std::size_t bytes) override {
    void* memory = nullptr;
    select(device_);
    check(cudaMalloc(&memory, bytes), "allocate memory");
    return address_of(keep({memory, [](void* own) { check_release(cudaFree(own)); }}));
  }

  std::span<std::byte> allocate_pinned(std::size_t bytes) override {
    void* memory = nullptr;
    select(device_);
    check(cudaMallocHost(&memory, bytes), "pin host memory");
    return {static_cast<std::byte*>(keep({memory, [](void* own) { check_release(cudaFreeHost(own)); }})), bytes};
  }

  std::unique_ptr<Stream> make_stream() override { return std::make_unique<GpuStream>(device_); }

 private:
  using Memory = std::unique_ptr<void, void (*)(void*)>;

  void* keep(Memory memory) {
    const std::scoped_lock lock(mutex_);
    return memory_.emplace_back(std::move(memory)).get();
  }

  int device_;
  std::mutex mutex_;
  std::vector<Memory> memory_;
};

}  // namespace

bool has_gpu_support() { return true; }

std::string gpu_obstacle() {
  int count = 0;
  const cudaError_t error = cudaGetDeviceCount(&count);
  if (error != cudaSuccess) return explain(error);
  return count == 0 ? explain(cudaErrorNoDevice) : "";
}

std::unique_ptr<Device> open_gpu(unsigned number) {
  int count = 0;
  check(cudaGetDeviceCount(&count), "start");
  if (count == 0) check(cudaErrorNoDevice, "start");
  return std::make_unique<Gpu>(static_cast<int>(number) % count);
}

}  // namespace popnetcod::kernels::cuda
