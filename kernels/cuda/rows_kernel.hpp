#pragma once

#include "kernels/cuda/row_passes.hpp"
#include "kernels/mix.hpp"

// The operations of work.hpp, with one block for each chain. Thread is the GPU's, or the emulator's.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

/// What the leading warp does. Columns travel between lanes by shuffles and shared memory.
template <class Thread, unsigned Words>
class WarpTableau {
 public:
  POPNETCOD_DEVICE WarpTableau(Thread& thread, const RowOp& op, const RowsLaunch& launch, RowsShared& shared)
      : thread_(thread),
        op_(op),
        launch_(launch),
        shared_(shared),
        lane_(thread.index() % warp_size),
        stride_(static_cast<unsigned>(padded(op.size))) {}

  /// Returns the verdict, where there is one. Each lane adds the same fingerprint to its own `digest`.
  POPNETCOD_DEVICE bool execute(std::uint64_t& digest) {
    if ((op_.flags & RowOp::fingerprint) != 0) digest += fingerprint();
    switch (op_.kind) {
      case RowOp::Kind::inspect:
        break;
      case RowOp::Kind::encode:
        encode();
        break;
      case RowOp::Kind::copy:
        store(op_.target, load(op_.vector));
        break;
      case RowOp::Kind::check:
        return check() != none;
      case RowOp::Kind::insert:
        insert(last_free_nonzero(load(row(op_.rank))));
        break;
      case RowOp::Kind::absorb:
        return absorb();
      case RowOp::Kind::recode:
        recode();
        break;
      case RowOp::Kind::evict:
        evict(op_.packet);
        break;
      case RowOp::Kind::move:
        move();
        break;
      case RowOp::Kind::solve:
        solve();
        break;
    }
    return false;
  }

 private:
  static constexpr unsigned none = max_generation_size;

  /// This lane's share of a row.
  struct Row {
    Word words[Words];
  };

  template <class Make>
  POPNETCOD_DEVICE static Row make_row(Make make) {
    Row made;
    POPNETCOD_UNROLL
    for (unsigned w = 0; w < Words; ++w) made.words[w] = make(w);
    return made;
  }

  [[nodiscard]] POPNETCOD_DEVICE unsigned position(unsigned w) const { return lane_ + w * warp_size; }
  [[nodiscard]] POPNETCOD_DEVICE Address pivots() const { return op_.tableau; }
  [[nodiscard]] POPNETCOD_DEVICE Address free_columns() const { return op_.tableau + stride_; }
  [[nodiscard]] POPNETCOD_DEVICE Address row(unsigned i) const {
    return op_.tableau + (tableau_header_rows + i) * stride_;
  }

  [[nodiscard]] POPNETCOD_DEVICE Row load(Address from) const {
    return make_row(
        [&](unsigned w) { return 4 * position(w) < stride_ ? *thread_.template at<Word>(from, position(w)) : 0; });
  }

  POPNETCOD_DEVICE void store(Address to, const Row& value) const {
    POPNETCOD_UNROLL
    for (unsigned w = 0; w < Words; ++w) {
      if (4 * position(w) < stride_) *thread_.template at<Word>(to, position(w)) = value.words[w];
    }
  }

  /// 0xFF in the first `count` columns.
  [[nodiscard]] POPNETCOD_DEVICE Row leading(unsigned count) const {
    return make_row([&](unsigned w) { return bytes_before(count, 4 * position(w)); });
  }

  [[nodiscard]] POPNETCOD_DEVICE unsigned get(const Row& value, unsigned column) const {
    const Word own = column / 4 < warp_size ? value.words[0] : value.words[Words - 1];
    return element_of(thread_.shuffle(own, column / 4 % warp_size), column % 4);
  }

  POPNETCOD_DEVICE void set(Row& value, unsigned column, unsigned element) const {
    const unsigned shift = 8 * (column % 4);
    value = make_row([&](unsigned w) {
      return position(w) == column / 4 ? (value.words[w] & ~(0xFFU << shift)) | element << shift : value.words[w];
    });
  }

  POPNETCOD_DEVICE void set_stored(Address place, unsigned column, unsigned element) const {
    Row value = load(place);
    set(value, column, element);
    store(place, value);
  }

  POPNETCOD_DEVICE void share(Word (&place)[row_words], const Row& value) const {
    POPNETCOD_UNROLL
    for (unsigned w = 0; w < Words; ++w) place[position(w)] = value.words[w];
  }

  /// The warp votes on which lane has the last.
  [[nodiscard]] POPNETCOD_DEVICE unsigned last_nonzero(const Row& value) const {
    POPNETCOD_UNROLL
    for (unsigned after = Words; after > 0; --after) {
      const Word word = value.words[after - 1];
      const Word votes = thread_.ballot(word != 0);
      if (votes == 0) continue;
      const unsigned lane = Thread::highest_bit(votes);
      return 4 * (lane + (after - 1) * warp_size) + Thread::highest_bit(thread_.shuffle(word, lane)) / 8;
    }
    return none;
  }

  [[nodiscard]] POPNETCOD_DEVICE unsigned last_free_nonzero(const Row& value) const {
    const Row free = load(free_columns());
    return last_nonzero(make_row([&](unsigned w) { return value.words[w] & free.words[w]; }));
  }

  [[nodiscard]] POPNETCOD_DEVICE std::uint64_t fingerprint() const {
    thread_.sync_warp();  // Other lanes may have written the vector, earlier in the chain.
    std::uint64_t sum =
        lane_ < stride_ / 8 ? fingerprint_term(*thread_.template at<std::uint64_t>(op_.vector, lane_), lane_) : 0;
    for (unsigned distance = 1; distance < warp_size; distance *= 2) sum += thread_.shuffle(sum, lane_ ^ distance);
    return mix(op_.word + sum);
  }

  [[nodiscard]] POPNETCOD_DEVICE Row draw() const {
    const Row all = leading(op_.size);
    Row vector = make_row([&](unsigned w) {
      return static_cast<Word>(op_.drawn_word(position(w) / 2) >> (32 * (lane_ % 2))) & all.words[w];
    });
    if (last_nonzero(vector) == none) set(vector, op_.column_for_zero(), 1);
    return vector;
  }

  /// The combination of the rows that agrees with `vector` in the pivot columns.
  [[nodiscard]] POPNETCOD_DEVICE Row project(const Row& vector) const {
    if (op_.rank == 0) return {};
    share(shared_.factors, weights_of(vector));
    lead_pass<Pass::Kind::combine, Words>(thread_, row(0), op_.rank, stride_, launch_.tables, shared_);
    return make_row([&](unsigned w) {
      Word sum = 0;
      POPNETCOD_UNROLL
      for (const auto& part : shared_.sums) sum ^= part[position(w)];
      return sum;
    });
  }

  /// One column of the first `count` rows, as a row.
  [[nodiscard]] POPNETCOD_DEVICE Row column_of(unsigned column, unsigned count) const {
    thread_.sync_warp();
    return make_row([&](unsigned w) {
      Word word = 0;
      POPNETCOD_UNROLL
      for (unsigned i = 0; i < 4; ++i) {
        if (4 * position(w) + i < count)
          word |= Word{*thread_.template at<Element>(row(4 * position(w) + i), column)} << (8 * i);
      }
      return word;
    });
  }

  [[nodiscard]] POPNETCOD_DEVICE const FactorTable& table(unsigned factor) const {
    return *thread_.template at<FactorTable>(launch_.tables, factor);
  }

  /// Trades `column` between the free and the pivot columns in `count` rows. Returns what `source` becomes.
  [[nodiscard]] POPNETCOD_DEVICE Row exchange(const Row& source, unsigned column, unsigned count) const {
    const Row factors = column_of(column, count);
    const unsigned inverse = table(get(source, column)).inverse;
    Row scaled = make_row([&](unsigned w) { return untangled(Pieces::of(source.words[w]).times(table(inverse))); });
    set(scaled, column, inverse ^ 1U);  // The 1 cancels each row's old entry.
    share(shared_.factors, factors);
    share(shared_.vector, scaled);
    lead_pass<Pass::Kind::eliminate, Words>(thread_, row(0), count, stride_, launch_.tables, shared_);
    set(scaled, column, inverse);
    return scaled;
  }

  POPNETCOD_DEVICE void encode() const {
    const Row vector = draw();
    store(op_.vector, vector);
    if (op_.target != Address::none) store(op_.target, vector);
  }

  [[nodiscard]] POPNETCOD_DEVICE unsigned check() const {
    if (op_.rank == 0) store(free_columns(), leading(op_.size));
    const Row vector = load(op_.vector);
    const Row sum = project(vector);
    const Row free = load(free_columns());
    const Row remainder = make_row([&](unsigned w) { return sum.words[w] ^ (vector.words[w] & free.words[w]); });
    store(row(op_.rank), remainder);
    return last_free_nonzero(remainder);
  }

  POPNETCOD_DEVICE void insert(unsigned column) const {
    store(row(op_.rank), exchange(load(row(op_.rank)), column, op_.rank));
    set_stored(pivots(), op_.rank, column);
    set_stored(free_columns(), column, 0);
  }

  [[nodiscard]] POPNETCOD_DEVICE bool absorb() const {
    const unsigned column = check();
    if (column != none) insert(column);
    return column != none;
  }

  POPNETCOD_DEVICE void recode() const {
    Row vector = draw();
    Row sum = project(vector);
    const unsigned newest = get(load(pivots()), op_.rank - 1U);
    if ((op_.flags & RowOp::with_newest) != 0 ? get(sum, newest) == 0 : last_nonzero(sum) == none) {
      set(vector, newest, get(vector, newest) ^ 1U);
      const Row last = load(row(op_.rank - 1U));
      sum = make_row([&](unsigned w) { return sum.words[w] ^ last.words[w]; });
    }
    const Row free = load(free_columns());
    store(op_.vector,
          make_row([&](unsigned w) { return (vector.words[w] & ~free.words[w]) | (sum.words[w] & free.words[w]); }));
    if (op_.target != Address::none) store(op_.target, weights_of(sum));
  }

  POPNETCOD_DEVICE void evict(unsigned packet) const {
    const unsigned last = op_.rank - 1U;
    if (get(load(row(packet)), get(load(pivots()), packet)) == 0) bring_weight_to_diagonal(packet);
    const unsigned column = get(load(pivots()), packet);
    const Row removed = load(row(packet));
    store(row(packet), load(row(last)));
    set_stored(pivots(), packet, get(load(pivots()), last));
    static_cast<void>(exchange(removed, column, last));
    set_stored(free_columns(), column, 0xFF);
  }

  /// Swaps in the first row that `packet` is part of; the packets keep their numbers.
  POPNETCOD_DEVICE void bring_weight_to_diagonal(unsigned packet) const {
    const unsigned column = get(load(pivots()), packet);
    unsigned other = 0;
    while (other < op_.rank && get(load(row(other)), column) == 0) ++other;
    if (other == op_.rank) {
      thread_.add_atomically(thread_.template at<std::uint64_t>(launch_.totals, 1), 1);
      return;
    }
    const Row own = load(row(packet));
    store(row(packet), load(row(other)));
    store(row(other), own);
    const unsigned other_column = get(load(pivots()), other);
    for (unsigned i = 0; i < op_.rank; ++i) swap_columns(row(i), column, other_column);
    swap_columns(pivots(), packet, other);
  }

  POPNETCOD_DEVICE void swap_columns(Address place, unsigned a, unsigned b) const {
    Row value = load(place);
    const unsigned at_a = get(value, a);
    set(value, a, get(value, b));
    set(value, b, at_a);
    store(place, value);
  }

  POPNETCOD_DEVICE void move() const {
    for (std::size_t i = 0; i < tableau_header_rows + op_.rank; ++i)
      store(op_.target + i * stride_, load(op_.tableau + i * stride_));
  }

  POPNETCOD_DEVICE void solve() const {
    for (unsigned i = 0; i < op_.rank; ++i) {
      const Row weights = weights_of(load(row(i)));
      store(op_.target + std::size_t{get(load(pivots()), i)} * stride_, weights);
    }
  }

  /// The pivot columns, in the order of the stored packets.
  [[nodiscard]] POPNETCOD_DEVICE Row weights_of(const Row& combination) const {
    const Row pivot = load(pivots());
    thread_.sync_warp();
    share(shared_.vector, combination);
    thread_.sync_warp();
    const auto* const elements = reinterpret_cast<const Element*>(shared_.vector);
    const Row stored = leading(op_.rank);
    return make_row([&](unsigned w) {
      Word word = 0;
      POPNETCOD_UNROLL
      for (unsigned i = 0; i < 4; ++i) word |= Word{elements[element_of(pivot.words[w], i)]} << (8 * i);
      return word & stored.words[w];
    });
  }

  Thread& thread_;
  const RowOp& op_;
  const RowsLaunch& launch_;
  RowsShared& shared_;
  unsigned lane_;
  unsigned stride_;
};

template <class Thread>
POPNETCOD_DEVICE void run_kernel(Thread& thread, const RowsLaunch& launch, RowsShared& shared) {
  const unsigned warp = thread.index() / warp_size;
  const bool is_chain = thread.block() < launch.chains;
  if (is_chain && warp > 0) return help_with_passes(thread, launch.tables, shared);

  const auto start = [&](unsigned chain) { return *thread.template at<std::uint32_t>(launch.starts, chain); };
  const std::uint32_t first = is_chain
                                  ? start(thread.block())
                                  : start(launch.chains) + (thread.block() - launch.chains) * RowsLaunch::warps + warp;
  const std::uint32_t end = is_chain ? start(thread.block() + 1) : first + (first < launch.count ? 1 : 0);
  const bool is_first_lane = thread.index() % warp_size == 0;
  std::uint64_t digest = 0;
  for (std::uint32_t i = first; i < end; ++i) {
    const RowOp op = *thread.template at<RowOp>(launch.operations, i);
    const bool verdict = op.size <= 4 * warp_size ? WarpTableau<Thread, 1>(thread, op, launch, shared).execute(digest)
                                                  : WarpTableau<Thread, 2>(thread, op, launch, shared).execute(digest);
    if (is_first_lane) *thread.template at<std::uint8_t>(launch.verdicts, i) = verdict ? 1 : 0;
  }
  if (is_chain) dismiss_helpers(thread, shared);
  if (is_first_lane && digest != 0) thread.add_atomically(thread.template at<std::uint64_t>(launch.totals, 0), digest);
}

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
