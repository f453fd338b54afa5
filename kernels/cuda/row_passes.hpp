#pragma once

#include "kernels/cuda/words.hpp"

// The two passes over a tableau's rows, shared among a block's warps. The first warp runs the chain and posts each
// pass; the others only help. Lane l owns words l and l + 32 of every row, so accesses coalesce.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

inline constexpr unsigned row_words = max_generation_size / 4;

struct Pass {
  enum class Kind : std::uint8_t {
    combine,    ///< Each warp leaves its part of the sum of factor i * row i.
    eliminate,  ///< Row i += factor i * vector.
    dismiss,
  };

  Address rows;
  unsigned count;
  unsigned stride;
  Kind kind;
};

struct RowsShared {
  Pass pass;
  Word factors[row_words];
  Word vector[row_words];
  Word sums[RowsLaunch::warps][row_words];
};

/// A warp takes four rows at a time, and has all their loads under way before it uses one.
template <Pass::Kind Kind, unsigned Words, class Thread>
POPNETCOD_DEVICE void take_part(Thread& thread, const Pass& pass, Address tables, RowsShared& shared) {
  const unsigned warp = thread.index() / warp_size;
  POPNETCOD_KEEP_LOOP
  for (unsigned position = thread.index() % warp_size; position < Words * warp_size; position += warp_size) {
    const Pieces vector = Pieces::of(Kind == Pass::Kind::eliminate ? untangled(shared.vector[position]) : 0);
    const unsigned count = 4 * position < pass.stride ? pass.count : 0;
    Word sum = 0;
    POPNETCOD_KEEP_LOOP
    for (unsigned first = 4 * warp; first < count; first += 4 * RowsLaunch::warps) {
      const Word factors = shared.factors[first / 4];
      const auto place = [&](unsigned i) {
        return thread.template at<Word>(pass.rows, (first + i) * (pass.stride / 4) + position);
      };
      Word rows[4];
      FactorTable by[4];
      POPNETCOD_UNROLL
      for (unsigned i = 0; i < 4; ++i) {
        rows[i] = first + i < count ? *place(i) : 0;
        by[i] = *thread.template at<FactorTable>(tables, element_of(factors, i));
      }
      POPNETCOD_UNROLL
      for (unsigned i = 0; i < 4; ++i) {
        if (Kind == Pass::Kind::combine) sum ^= Pieces::of(rows[i]).times(by[i]);
        if (Kind == Pass::Kind::eliminate && first + i < count) *place(i) = rows[i] ^ vector.times(by[i]);
      }
    }
    if (Kind == Pass::Kind::combine) shared.sums[warp][position] = untangled(sum);
  }
}

template <Pass::Kind Kind, unsigned Words, class Thread>
POPNETCOD_DEVICE void lead_pass(Thread& thread, Address rows, unsigned count, unsigned stride, Address tables,
                                RowsShared& shared) {
  const Pass pass{rows, count, stride, Kind};
  if (thread.index() == 0) shared.pass = pass;
  thread.sync_block();
  take_part<Kind, Words>(thread, pass, tables, shared);
  thread.sync_block();
}

template <class Thread>
POPNETCOD_DEVICE void dismiss_helpers(Thread& thread, RowsShared& shared) {
  if (thread.index() == 0) shared.pass.kind = Pass::Kind::dismiss;
  thread.sync_block();
}

template <class Thread>
POPNETCOD_DEVICE void help_with_passes(Thread& thread, Address tables, RowsShared& shared) {
  for (;; thread.sync_block()) {
    thread.sync_block();
    const Pass pass = shared.pass;
    const bool is_narrow = pass.stride <= 4 * warp_size;
    if (pass.kind == Pass::Kind::combine) {
      is_narrow ? take_part<Pass::Kind::combine, 1>(thread, pass, tables, shared)
                : take_part<Pass::Kind::combine, 2>(thread, pass, tables, shared);
    } else if (pass.kind == Pass::Kind::eliminate) {
      is_narrow ? take_part<Pass::Kind::eliminate, 1>(thread, pass, tables, shared)
                : take_part<Pass::Kind::eliminate, 2>(thread, pass, tables, shared);
    } else {
      return;
    }
  }
}

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
