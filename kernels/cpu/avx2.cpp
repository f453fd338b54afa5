#include "kernels/cpu/sum_tables.hpp"
#include "kernels/cpu/x86.hpp"

namespace popnetcod::kernels {

Arithmetic avx2_arithmetic() {
  struct ThisFile;
  using Isa = Shuffles<Registers256<ThisFile>>;
  return ArithmeticOf<SimdKernel<Isa>, SumTables<Isa>>::make();
}

}  // namespace popnetcod::kernels
