#pragma once

#include "kernels/cuda/kernels.hpp"

// What a kernel sees on a real GPU. Only nvcc compiles this.
namespace popnetcod::kernels::cuda {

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
  /// A block's warps can meet at different places in the code, which PTX allows and __syncthreads() does not.
  POPNETCOD_DEVICE void sync_block() const { asm volatile("barrier.sync 0;" ::: "memory"); }
  POPNETCOD_DEVICE Word exchange_atomically(Word* place, Word value) const { return atomicExch(place, value); }
  POPNETCOD_DEVICE void add_atomically(std::uint64_t* sum, std::uint64_t value) const {
    atomicAdd(reinterpret_cast<unsigned long long*>(sum), value);
  }
  POPNETCOD_DEVICE static unsigned highest_bit(Word word) {
    return static_cast<unsigned>(31 - __clz(static_cast<int>(word)));
  }
};

}  // namespace popnetcod::kernels::cuda
