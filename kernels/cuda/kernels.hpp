#pragma once

#include "kernels/cuda/products_kernel.hpp"
#include "kernels/cuda/rows_kernel.hpp"

// Every kernel, as run_kernel(thread, launch, shared), and the shared memory that each needs.
namespace popnetcod::kernels::cuda {

struct NoShared {};

template <class Thread>
POPNETCOD_DEVICE void run_kernel(Thread& thread, const RowCopyLaunch& launch, NoShared& /*shared*/) {
  const Address row = *thread.template at<Address>(launch.rows, thread.block());
  for (unsigned i = thread.index(); i < launch.words; i += RowCopyLaunch::threads) {
    Word* const own = thread.template at<Word>(row, i);
    Word* const packed = thread.template at<Word>(launch.packed, std::size_t{thread.block()} * launch.words + i);
    *(launch.to_rows ? own : packed) = *(launch.to_rows ? packed : own);
  }
}

template <class Launch>
struct SharedOf {
  using Type = NoShared;
};
template <>
struct SharedOf<RowsLaunch> {
  using Type = RowsShared;
};
template <>
struct SharedOf<ProductsLaunch> {
  using Type = ProductsShared;
};

}  // namespace popnetcod::kernels::cuda
