#pragma once

#include "kernels/backend.hpp"
#include "kernels/cuda/device.hpp"

namespace popnetcod::kernels::cuda {

/// The host code of the CUDA back end, the same for a GPU and for the emulator.
std::unique_ptr<Backend> make_cuda_backend(std::string name, std::unique_ptr<Device> device);

}  // namespace popnetcod::kernels::cuda
