#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <stdexcept>
#include <utility>

#include "kernels/cpu/arithmetic.hpp"
#include "kernels/mix.hpp"

namespace popnetcod::kernels {

/// The memory that a later operation will read. Stores exceed the caches, so the arithmetic on one
/// generation asks for the next one's rows as it goes.
struct Upcoming {
  const Element* next = nullptr;
  const Element* end = nullptr;

  template <std::size_t Bytes>
  [[gnu::always_inline]] void fetch() {
    if (next >= end) return;
    for (std::size_t line = 0; line < Bytes; line += row_alignment) __builtin_prefetch(next + line, 0, 2);
    next += Bytes;
  }
};

/// The first `columns` of `count` rows that lie `stride` bytes apart. A kernel may take more columns, up to the stride.
template <std::size_t Widest>
struct RowBlock {
  static constexpr std::size_t widest = Widest;
  Element* rows;
  std::size_t count;
  std::size_t columns;
  std::size_t stride;
  Upcoming& upcoming;
};

inline constexpr auto inverses = tabulate([](Element value) { return invert(value); });

/// The operations of work.hpp on one tableau, written once over two primitives:
///   Kernel::combine(block, weight, sum):      sum = the sum of weight(i) * row i;
///   Kernel::eliminate(block, column, vector): row i += (row i)[column] * vector.
/// Lines is the padded width in cache lines: as a constant, it turns every other loop into a few vector
/// instructions. Kernel::granule is for row_stride(), and Kernel::width is the fewest columns that it takes.
template <class Kernel, std::size_t Lines>
class Tableau {
 public:
  Tableau(const RowOp& op, Upcoming& upcoming)
      : op_(op),
        upcoming_(upcoming),
        header_(pointer_to<Element>(op.tableau)),
        vector_(pointer_to<Element>(op.vector)),
        target_(pointer_to<Element>(op.target)),
        size_(op.size),
        rank_(op.rank),
        stride_((op.flags & RowOp::padded_rows) != 0 ? length : row_stride(size_, Kernel::granule)) {}

  /// Returns the verdict, where the operation has one.
  bool execute(std::uint64_t& digest) {
    if ((op_.flags & RowOp::fingerprint) != 0) digest += fingerprint();
    switch (op_.kind) {
      case RowOp::Kind::inspect:
        break;
      case RowOp::Kind::encode:
        encode();
        break;
      case RowOp::Kind::copy:
        std::memcpy(target_, vector_, length);
        break;
      case RowOp::Kind::check:
        return check(size_) > 0;
      case RowOp::Kind::insert:
        insert(free_extent(row(rank_)) - 1, size_);
        break;
      case RowOp::Kind::absorb:
        return op_.packet > 0 ? absorb_apart(op_, upcoming_) : absorb();
      case RowOp::Kind::recode:
        recode();
        break;
      case RowOp::Kind::evict:
        evict(op_.packet);
        break;
      case RowOp::Kind::move:
        std::memcpy(target_, header_, tableau_bytes(size_, rank_, Kernel::granule));
        break;
      case RowOp::Kind::solve:
        solve();
        break;
    }
    return false;
  }

 private:
  static constexpr std::size_t length = Lines * row_alignment;
  static constexpr std::size_t words = length / 8;
  struct alignas(row_alignment) Row : std::array<Element, length> {};

  /// `length` bytes of 0xFF, then as many zeros: a window on it masks any number of leading columns.
  static constexpr auto leading_ones = [] {
    std::array<Element, 2 * length> bytes{};
    for (std::size_t i = 0; i < length; ++i) bytes[i] = 0xFF;
    return bytes;
  }();

  [[nodiscard]] Element* pivots() const { return header_; }
  [[nodiscard]] Element* free_columns() const { return header_ + length; }
  [[nodiscard]] Element* row(std::size_t i) const { return header_ + tableau_header_rows * length + i * stride_; }
  [[nodiscard]] const Element* all_columns() const { return &leading_ones[length - size_]; }
  [[nodiscard]] RowBlock<length> block(std::size_t end, std::size_t columns, std::size_t first = 0) const {
    return {row(first), end - first, columns, stride_, upcoming_};
  }

  static Row load(const Element* bytes) {
    Row copy;
    std::memcpy(copy.data(), bytes, length);
    return copy;
  }

  static std::uint64_t word(const Element* bytes, std::size_t i) {
    std::uint64_t value = 0;
    std::memcpy(&value, bytes + 8 * i, 8);
    return value;
  }

  static bool is_zero(const Row& vector) {
    std::uint64_t any = 0;
    for (std::size_t i = 0; i < words; ++i) any |= word(vector.data(), i);
    return any == 0;
  }

  /// One past the last free column in which the vector is not zero; 0 if there is none.
  [[nodiscard]] std::size_t free_extent(const Element* vector) const {
    // Pivots are nearly always the last columns, so the word to look at is nearly always known.
    std::uint64_t beyond = 0;
    const std::size_t likely = (size_ - rank_ + 7) / 8;
    for (std::size_t i = 0; i < words; ++i)
      beyond |= word(free_columns(), i) & ~word(&leading_ones[length - 8 * likely], i);
    for (std::size_t i = beyond == 0 ? likely : words; i > 0; --i) {
      const std::uint64_t bits = word(vector, i - 1) & word(free_columns(), i - 1);
      if (bits != 0) return 8 * i - static_cast<std::size_t>(__builtin_clzll(bits)) / 8;
    }
    return 0;
  }

  [[nodiscard]] std::uint64_t fingerprint() const {
    std::uint64_t sum = op_.word;
    for (std::size_t i = 0; i < words; ++i) sum += fingerprint_term(word(vector_, i), i);
    return mix(sum);
  }

  [[nodiscard]] Row draw() const {
    alignas(row_alignment) std::array<std::uint64_t, words> random;
    if (op_.code.is_plain() && (op_.flags & RowOp::systematic) == 0) {
      for (std::size_t i = 0; i < words; ++i) random[i] = random_word(op_.word, i) & word(all_columns(), i);
    } else {
      draw_from_code(random);
    }
    Row vector;
    std::memcpy(vector.data(), random.data(), length);
    if (is_zero(vector)) vector[op_.column_for_zero()] = 1;
    return vector;
  }

  [[gnu::noinline]] void draw_from_code(std::array<std::uint64_t, words>& random) const {
    for (std::size_t i = 0; i < words; ++i) random[i] = op_.drawn_word(i) & word(all_columns(), i);
  }

  /// The combination of the rows that agrees with `vector` in the pivot columns.
  [[nodiscard]] Row project(const Element* vector, std::size_t columns) const {
    Row sum{};
    const Element* const pivot = pivots();
    Kernel::combine(block(rank_, columns), [=](std::size_t i) { return vector[pivot[i]]; }, sum.data());
    return sum;
  }

  /// Trades `column` between the free and the pivot columns in some rows, by means of `source`, a row
  /// outside them. Returns what that row becomes, plus 1 in `column`. The step is its own inverse.
  Row exchange(Element* source, std::size_t column, const RowBlock<length>& rows) const {
    const Element inverse = inverses[source[column]];
    Row scaled{};
    Kernel::combine(
        RowBlock<length>{source, 1, rows.columns, stride_, upcoming_}, [=](std::size_t) { return inverse; },
        scaled.data());
    scaled[column] = inverse ^ 1U;  // The 1 cancels each row's old entry.
    Kernel::eliminate(rows, column, scaled.data());
    return scaled;
  }

  void encode() const {
    const Row vector = draw();
    std::memcpy(vector_, vector.data(), length);
    if (target_ != nullptr) std::memcpy(target_, vector.data(), length);
  }

  /// Returns one past the column that would be the new pivot, or 0.
  [[nodiscard]] std::size_t check(std::size_t columns) const {
    if (rank_ == 0) std::memcpy(free_columns(), all_columns(), length);
    Row remainder = project(vector_, columns);
    const Row vector = load(vector_);
    const Row free = load(free_columns());
    for (std::size_t c = 0; c < length; ++c) remainder[c] ^= vector[c] & free[c];
    std::memcpy(row(rank_), remainder.data(), length);
    return free_extent(remainder.data());
  }

  void insert(std::size_t column, std::size_t columns, std::size_t first_row = 0) const {
    const Row added = exchange(row(rank_), column, block(rank_, columns, first_row));
    std::memcpy(row(rank_), added.data(), length);
    row(rank_)[column] ^= 1U;
    pivots()[rank_] = static_cast<Element>(column);
    free_columns()[column] = 0;
  }

  /// A source packet's row is a unit vector for good, so it needs no arithmetic: only the rows after them are passed.
  [[nodiscard]] bool absorb_after_sources(std::size_t sources) const {
    const RowBlock<length> coded = block(rank_, size_, sources);
    const Element* const pivot = pivots() + sources;
    Row remainder{};
    Kernel::combine(coded, [pivot, vector = vector_](std::size_t i) { return vector[pivot[i]]; }, remainder.data());
    Row rest = load(vector_);
    for (std::size_t i = 0; i < coded.count; ++i) rest[pivot[i]] = 0;
    for (std::size_t c = 0; c < length; ++c) remainder[c] ^= rest[c];
    std::memcpy(row(rank_), remainder.data(), length);
    const std::size_t extent = free_extent(remainder.data());
    if (extent > 0) insert(extent - 1, size_, sources);
    return extent > 0;
  }

  /// Only the codec comes here. It has a Tableau of its own, so as not to disturb how the simulator's is inlined.
  [[gnu::noinline, gnu::flatten]] static bool absorb_apart(const RowOp& op, Upcoming& upcoming) {
    return Tableau(op, upcoming).absorb_after_sources(op.packet);
  }

  [[nodiscard]] bool absorb() {
    const bool rank_only = (op_.flags & RowOp::rank_only) != 0;
    const std::size_t columns = rank_only && rank_ > 0 ? free_extent(free_columns()) : size_;
    if (rank_only) stride_ = stride_for(columns);
    const std::size_t extent = check(columns);
    if (extent == 0) return false;
    insert(extent - 1, columns);
    if (rank_only && extent == columns) close_up(stride_for(free_extent(free_columns())));
    return true;
  }

  /// Without weights, rows are only as long as their free columns, so that fewer cache lines are touched.
  [[nodiscard]] std::size_t stride_for(std::size_t columns) const {
    return std::min(stride_, std::max(Kernel::width, (columns + Kernel::width - 1) / Kernel::width * Kernel::width));
  }

  void close_up(std::size_t stride) const {
    for (std::size_t i = 1; stride < stride_ && i <= rank_; ++i) std::memmove(row(0) + i * stride, row(i), stride);
  }

  void recode() const {
    Row vector = draw();
    const std::size_t newest = pivots()[rank_ - 1];
    const bool with_newest = (op_.flags & RowOp::with_newest) != 0;
    // Unless weights are wanted, the pivot columns of the result are those of the random vector.
    const std::size_t extent = target_ != nullptr ? size_ : free_extent(free_columns());
    Row sum = project(vector.data(), with_newest && newest >= extent ? newest + 1 : extent);
    if (!with_newest && is_zero(sum)) sum = project(vector.data(), size_);
    if (with_newest ? sum[newest] == 0 : is_zero(sum)) {
      vector[newest] ^= 1U;
      for (std::size_t c = 0; c < length; ++c) sum[c] ^= row(rank_ - 1)[c];
    }
    const Row free = load(free_columns());
    for (std::size_t c = 0; c < length; ++c) vector[c] ^= (vector[c] ^ sum[c]) & free[c];
    std::memcpy(vector_, vector.data(), length);
    if (target_ != nullptr) write_weights(sum.data(), target_);
  }

  void evict(std::size_t packet) const {
    if (row(packet)[pivots()[packet]] == 0) bring_weight_to_diagonal(packet);
    const std::size_t column = pivots()[packet];
    Row removed = load(row(packet));
    std::memmove(row(packet), row(rank_ - 1), size_);
    pivots()[packet] = pivots()[rank_ - 1];
    exchange(removed.data(), column, block(rank_ - 1, size_));
    free_columns()[column] = 0xFF;
  }

  /// Swaps in the first row that `packet` is part of; the packets keep their numbers.
  void bring_weight_to_diagonal(std::size_t packet) const {
    const std::size_t column = pivots()[packet];
    std::size_t other = 0;
    while (other < rank_ && row(other)[column] == 0) ++other;
    if (other == rank_) throw std::runtime_error(corrupt_tableau);
    std::swap_ranges(row(packet), row(packet) + size_, row(other));
    for (std::size_t i = 0; i < rank_; ++i) std::swap(row(i)[column], row(i)[pivots()[other]]);
    std::swap(pivots()[packet], pivots()[other]);
  }

  void solve() const {
    for (std::size_t i = 0; i < rank_; ++i) write_weights(row(i), target_ + pivots()[i] * length);
  }

  void write_weights(const Element* combination, Element* weights) const {
    Row ordered{};
    for (std::size_t j = 0; j < rank_; ++j) ordered[j] = combination[pivots()[j]];
    std::memcpy(weights, ordered.data(), length);
  }

  const RowOp& op_;
  Upcoming& upcoming_;
  Element* const header_;
  Element* const vector_;
  Element* const target_;
  const std::size_t size_;
  const std::size_t rank_;
  std::size_t stride_;  ///< Up to `length`. A whole Row may be read from any row, and written to the last.
};

/// Builds an Arithmetic from a Kernel with the two primitives above, and one with multiply(MatrixProduct).
template <class Kernel, class PayloadKernel = Kernel>
class ArithmeticOf {
 public:
  static Arithmetic make() {
    Arithmetic arithmetic{PayloadKernel::multiply, execute, generate, Kernel::granule};
    if constexpr (requires { PayloadKernel::spin; }) arithmetic.spin = PayloadKernel::spin;
    return arithmetic;
  }

 private:
  static std::uint64_t execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) {
    std::uint64_t digest = 0;
    Upcoming upcoming;
    for (std::size_t i = 0, next = 0; i < batch.size(); ++i) {
      if (i + 2 < batch.size()) prefetch_vector(batch[i + 2]);
      if (next <= i) {
        next = i + 1;
        while (next < batch.size() && (batch[next].tableau == Address::none || batch[next].tableau == batch[i].tableau))
          ++next;
        upcoming = next < batch.size() ? rows_of(batch[next]) : Upcoming{};
        upcoming.fetch<4 * row_alignment>();
      }
      verdicts[i] = execute_one(batch[i], upcoming, digest) ? 1 : 0;
    }
    return digest;
  }

  static bool execute_one(const RowOp& op, Upcoming& upcoming, std::uint64_t& digest) {
    switch (padded(op.size) / row_alignment) {
      case 1:
        return Tableau<Kernel, 1>(op, upcoming).execute(digest);
      case 2:
        return Tableau<Kernel, 2>(op, upcoming).execute(digest);
      case 3:
        return Tableau<Kernel, 3>(op, upcoming).execute(digest);
      default:
        return Tableau<Kernel, 4>(op, upcoming).execute(digest);
    }
  }

  static Upcoming rows_of(const RowOp& op) {
    const std::size_t stride = (op.flags & RowOp::rank_only) != 0
                                   ? (op.size - op.rank + Kernel::width - 1) / Kernel::width * Kernel::width
                                   : row_stride(op.size, Kernel::granule);
    return {pointer_to<Element>(op.tableau),
            pointer_to<Element>(op.tableau + (tableau_bytes(op.size, 1) + op.rank * stride))};
  }

  [[gnu::always_inline]] static void prefetch_vector(const RowOp& op) {
    __builtin_prefetch(pointer_to<Element>(op.vector));
    __builtin_prefetch(pointer_to<Element>(op.vector + row_alignment));
  }

  static void generate(std::uint64_t key, std::span<std::uint64_t> words) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] = random_word(key, i);
  }
};

}  // namespace popnetcod::kernels
