#pragma once

#include "kernels/cuda/device.hpp"

namespace popnetcod::kernels::cuda {

struct EmulatorOptions {
  std::uint64_t seed = 1;  ///< Shuffles the order in which blocks and threads run.
  std::size_t memory = SIZE_MAX;
  bool has_code = true;  ///< False is a card older than the build.
  // To show that the tests notice: the barrier of this kind that each thread passes n-th, and every second
  // one after it, does nothing. 0 is none.
  unsigned skipped_block_barrier = 0;
  unsigned skipped_warp_barrier = 0;
};

/// A GPU on the CPU, as strict as the rules allow. It runs the kernels' own source, with a fiber for each
/// thread. Device addresses are no host pointers, fresh memory is garbage, and a stream does nothing until
/// it, or one that follows it, is waited for.
std::unique_ptr<Device> make_emulator(EmulatorOptions options = {});

}  // namespace popnetcod::kernels::cuda
