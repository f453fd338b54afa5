// Takes the place of gpu.cu in a build without CUDA.
#include <stdexcept>

#include "kernels/cuda/device.hpp"

namespace popnetcod::kernels::cuda {

bool has_gpu_support() { return false; }

std::string gpu_obstacle() { return "this build has no CUDA; install the CUDA Toolkit and build the preset `release`"; }

std::unique_ptr<Device> open_gpu(unsigned /*number*/) { throw std::runtime_error(gpu_obstacle()); }

}  // namespace popnetcod::kernels::cuda
