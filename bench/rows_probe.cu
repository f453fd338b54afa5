// The leading warp's path through one check and insert of at most 128 columns, alone, so that it can be counted.
#include "kernels/cuda/gpu_thread.cuh"

using namespace popnetcod::kernels;

extern "C" __global__ __launch_bounds__(cuda::RowsLaunch::threads, 4) void rows_probe(const cuda::RowsLaunch launch) {
  __shared__ cuda::RowsShared shared;
  cuda::GpuThread thread;
  RowOp op = *thread.at<RowOp>(launch.operations, thread.block());
  op.kind = RowOp::Kind::absorb;
  std::uint64_t digest = 0;
  *thread.at<bool>(launch.verdicts, 0) =
      cuda::WarpTableau<cuda::GpuThread, 1>(thread, op, launch, shared).execute(digest);
  thread.add_atomically(thread.at<std::uint64_t>(launch.totals, 0), digest);
}
