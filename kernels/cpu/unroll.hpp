#pragma once

#include <cstddef>

namespace popnetcod::kernels {

/// A loop whose index is a constant in each turn, so that arrays of vectors stay in registers.
template <std::size_t Count, class Body>
[[gnu::always_inline]] inline void unroll(Body body) {
  if constexpr (Count > 0) {
    unroll<Count - 1>(body);
    body(Count - 1);
  }
}

}  // namespace popnetcod::kernels
