#include "kernels/cuda/device.hpp"

#include <stdexcept>

namespace popnetcod::kernels::cuda {

std::string advice_on(const Failure& failure) {
  switch (failure.fault) {
    case Fault::none:
      return "";
    case Fault::no_driver:
      return "no NVIDIA driver is installed; install one, or choose a CPU back end";
    case Fault::old_driver:
      return "the NVIDIA driver is older than this build's CUDA; update it, or build with an older toolkit";
    case Fault::no_device:
      return "there is a driver but no GPU; check nvidia-smi and CUDA_VISIBLE_DEVICES, or choose a CPU back end";
    case Fault::no_memory:
      return "its memory is exhausted; lower --scale or --cache-size, leave out --payload, or choose a CPU back end";
    case Fault::no_code:
      return "this build has no code for the GPU, which must be sm_75 or newer; set CMAKE_CUDA_ARCHITECTURES";
    case Fault::not_started:
      return "CUDA did not start, as happens in a process that was forked after its parent had used CUDA";
    case Fault::other:
      break;
  }
  return failure.text;
}

std::string Device::obstacle() {
  const Failure failure = probe();
  take_failure();
  return advice_on(failure);
}

void Device::check(Failure failure, const char* doing) {
  if (failure.fault == Fault::none) return;
  take_failure();
  throw std::runtime_error(std::string("the GPU failed to ") + doing + ": " + advice_on(failure));
}

}  // namespace popnetcod::kernels::cuda
