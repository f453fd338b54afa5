#include "kernels/cpu/simd_kernel.hpp"
#include "kernels/cpu/x86.hpp"

namespace popnetcod::kernels {

// Coefficients keep to 256-bit vectors, since wider ones lower a Skylake Xeon's clock and slow the whole simulation.
Arithmetic avx512_arithmetic() {
  struct ThisFile;
  // The CPUs with AVX-512 but no GFNI lower their clock for 512-bit work. Payload, in long bursts, still gains;
  // coefficients, between packets, would slow the whole simulation.
  return ArithmeticOf<SimdKernel<Shuffles<Registers256<ThisFile>>>,
                      SimdKernel<Shuffles<Registers512<ThisFile>>>>::make();
}

}  // namespace popnetcod::kernels
