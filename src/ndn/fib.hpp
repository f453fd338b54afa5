#pragma once

#include "base/random.hpp"
#include "engine/link.hpp"

namespace popnetcod::ndn {

/// The FIB. Every source holds the whole catalogue, so there is one entry: the faces [first, end).
struct Fib {
  std::size_t first;
  std::size_t end;

  /// The next hop with the least load(face); ties at random.
  template <class Load>
  engine::FaceId least_loaded(Load load, Random& random) const {
    std::size_t least = SIZE_MAX;
    std::size_t ties = 0;
    for (std::size_t face = first; face < end; ++face) {
      const std::size_t value = load(face);
      ties = value < least ? 1 : ties + (value == least ? 1 : 0);
      least = std::min(least, value);
    }
    std::size_t skip = ties > 1 ? random.below(ties) : 0;
    std::size_t face = first;
    for (; load(face) != least || skip > 0; ++face) skip -= load(face) == least ? 1 : 0;
    return id_at<engine::FaceId>(face);
  }
};

}  // namespace popnetcod::ndn
