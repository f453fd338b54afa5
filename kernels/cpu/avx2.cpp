#include "kernels/cpu/simd_kernel.hpp"
#include "kernels/cpu/x86.hpp"

namespace popnetcod::kernels {

Arithmetic avx2_arithmetic() {
  struct ThisFile;
  return ArithmeticOf<SimdKernel<Shuffles<Registers256<ThisFile>>>>::make();
}

}  // namespace popnetcod::kernels
