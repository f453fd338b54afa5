#include "kernels/cpu/gfni.hpp"
#include "kernels/cpu/simd_kernel.hpp"
#include "kernels/cpu/x86.hpp"

namespace popnetcod::kernels {

Arithmetic avx512_gfni_arithmetic() {
  struct ThisFile;
  return ArithmeticOf<SimdKernel<Gfni<Registers512<ThisFile>>>>::make();
}

}  // namespace popnetcod::kernels
