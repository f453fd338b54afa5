// Takes the place of gpu.cu in a build without CUDA.
#include "kernels/cuda/device.hpp"

namespace popnetcod::kernels::cuda {

bool has_gpu_support() { return false; }

std::unique_ptr<Device> open_gpu(unsigned /*number*/) { return nullptr; }

}  // namespace popnetcod::kernels::cuda
