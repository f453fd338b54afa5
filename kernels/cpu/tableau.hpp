#pragma once

#include <array>
#include <cstring>
#include <span>
#include <utility>

#include "kernels/cpu/arithmetic.hpp"
#include "kernels/mix.hpp"

namespace popnetcod::kernels {

/// Columns [begin, end) of `count` rows that lie `stride` bytes apart. A kernel may widen the range to
/// multiples of row_alignment.
template <std::size_t Stride>
struct RowBlock {
  static constexpr std::size_t stride = Stride;
  Element* rows;
  std::size_t count;
  std::size_t begin;
  std::size_t end;
};

inline constexpr auto inverses = tabulate([](Element value) { return invert(value); });

/// The operations of work.hpp on one tableau, written once over two primitives:
///   Kernel::combine(block, weight, sum):      sum = the sum of weight(i) * row i;
///   Kernel::eliminate(block, column, vector): row i += (row i)[column] * vector.
/// Lines is the padded width in cache lines: as a constant, it turns every other loop into a few vector
/// instructions.
template <class Kernel, std::size_t Lines>
class Tableau {
 public:
  explicit Tableau(const RowOp& op)
      : op_(op),
        header_(pointer_to<Element>(op.tableau)),
        vector_(pointer_to<Element>(op.vector)),
        target_(pointer_to<Element>(op.target)),
        size_(op.size),
        rank_(op.rank) {}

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
        std::memcpy(target_, vector_, stride);
        break;
      case RowOp::Kind::check:
        return check(0) < stride;
      case RowOp::Kind::insert:
        insert(first_free_nonzero(row(rank_), 0), 0);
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
        std::memcpy(target_, header_, tableau_bytes(size_, rank_));
        break;
      case RowOp::Kind::solve:
        solve();
        break;
    }
    return false;
  }

 private:
  static constexpr std::size_t stride = Lines * row_alignment;
  static constexpr std::size_t words = stride / 8;
  struct alignas(row_alignment) Row : std::array<Element, stride> {};

  /// `stride` bytes of 0xFF, then as many zeros: a window on it masks any number of leading columns.
  static constexpr auto leading_ones = [] {
    std::array<Element, 2 * stride> bytes{};
    for (std::size_t i = 0; i < stride; ++i) bytes[i] = 0xFF;
    return bytes;
  }();

  [[nodiscard]] Element* pivots() const { return header_; }
  [[nodiscard]] Element* free_columns() const { return header_ + stride; }
  [[nodiscard]] Element* row(std::size_t i) const { return header_ + (tableau_header_rows + i) * stride; }
  [[nodiscard]] const Element* all_columns() const { return &leading_ones[stride - size_]; }
  [[nodiscard]] RowBlock<stride> block(std::size_t count, std::size_t begin) const {
    return {row(0), count, begin, size_};
  }

  static Row load(const Element* bytes) {
    Row copy;
    std::memcpy(copy.data(), bytes, stride);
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

  /// Returns `stride` if there is none.
  [[nodiscard]] std::size_t first_free_nonzero(const Element* vector, std::size_t begin) const {
    for (std::size_t i = begin / 8; i < words; ++i) {
      const std::uint64_t bits = word(vector, i) & word(free_columns(), i);
      if (bits != 0) return 8 * i + static_cast<std::size_t>(__builtin_ctzll(bits)) / 8;
    }
    return stride;
  }

  [[nodiscard]] std::uint64_t fingerprint() const {
    std::uint64_t sum = op_.word;
    for (std::size_t i = 0; i < words; ++i) sum += fingerprint_term(word(vector_, i), i);
    return mix(sum);
  }

  [[nodiscard]] Row draw() const {
    alignas(row_alignment) std::array<std::uint64_t, words> random;
    for (std::size_t i = 0; i < words; ++i) random[i] = random_word(op_.word, i) & word(all_columns(), i);
    Row vector;
    std::memcpy(vector.data(), random.data(), stride);
    if (is_zero(vector)) vector[0] = 1;
    return vector;
  }

  /// The combination of the rows that agrees with `vector` in the pivot columns.
  [[nodiscard]] Row project(const Element* vector, std::size_t begin) const {
    Row sum{};
    const Element* const pivot = pivots();
    Kernel::combine(block(rank_, begin), [=](std::size_t i) { return vector[pivot[i]]; }, sum.data());
    return sum;
  }

  /// Trades `column` between the free and the pivot columns in `count` rows, by means of `source`, a row
  /// outside them. Returns what that row becomes. The step is its own inverse.
  Row exchange(Element* source, std::size_t column, std::size_t count, std::size_t begin) const {
    const Element inverse = inverses[source[column]];
    Row scaled{};
    Kernel::combine(RowBlock<stride>{source, 1, begin, size_}, [=](std::size_t) { return inverse; }, scaled.data());
    scaled[column] = inverse ^ 1U;  // The 1 cancels each row's old entry.
    Kernel::eliminate(block(count, begin), column, scaled.data());
    scaled[column] = inverse;
    return scaled;
  }

  void encode() const {
    const Row vector = draw();
    std::memcpy(vector_, vector.data(), stride);
    if (target_ != nullptr) std::memcpy(target_, vector.data(), stride);
  }

  /// Returns the column that would be the new pivot, or `stride`.
  [[nodiscard]] std::size_t check(std::size_t begin) const {
    if (rank_ == 0) std::memcpy(free_columns(), all_columns(), stride);
    Row remainder = project(vector_, begin);
    for (std::size_t c = 0; c < stride; ++c) remainder[c] ^= vector_[c] & free_columns()[c];
    std::memcpy(row(rank_), remainder.data(), stride);
    return first_free_nonzero(remainder.data(), begin);
  }

  void insert(std::size_t column, std::size_t begin) const {
    const Row added = exchange(row(rank_), column, rank_, begin);
    std::memcpy(row(rank_), added.data(), stride);
    pivots()[rank_] = static_cast<Element>(column);
    free_columns()[column] = 0;
  }

  [[nodiscard]] bool absorb() const {
    const bool skip_pivots = (op_.flags & RowOp::rank_only) != 0 && rank_ > 0;
    const std::size_t begin = skip_pivots ? first_free_nonzero(free_columns(), 0) : 0;
    const std::size_t column = check(begin);
    if (column == stride) return false;
    insert(column, begin);
    return true;
  }

  void recode() const {
    Row vector = draw();
    Row sum = project(vector.data(), 0);
    const std::size_t newest = pivots()[rank_ - 1];
    if ((op_.flags & RowOp::with_newest) != 0 ? sum[newest] == 0 : is_zero(sum)) {
      vector[newest] ^= 1U;
      for (std::size_t c = 0; c < stride; ++c) sum[c] ^= row(rank_ - 1)[c];
    }
    const Row free = load(free_columns());
    for (std::size_t c = 0; c < stride; ++c) vector[c] ^= (vector[c] ^ sum[c]) & free[c];
    std::memcpy(vector_, vector.data(), stride);
    if (target_ != nullptr) write_weights(sum.data(), target_);
  }

  void evict(std::size_t packet) const {
    if (row(packet)[pivots()[packet]] == 0) bring_weight_to_diagonal(packet);
    const std::size_t column = pivots()[packet];
    Row removed = load(row(packet));
    std::memmove(row(packet), row(rank_ - 1), stride);
    pivots()[packet] = pivots()[rank_ - 1];
    exchange(removed.data(), column, rank_ - 1, 0);
    free_columns()[column] = 0xFF;
  }

  /// Swaps in the first row that `packet` is part of; the packets keep their numbers.
  void bring_weight_to_diagonal(std::size_t packet) const {
    const std::size_t column = pivots()[packet];
    std::size_t other = 0;
    while (row(other)[column] == 0) ++other;
    for (std::size_t c = 0; c < stride; ++c) std::swap(row(packet)[c], row(other)[c]);
    for (std::size_t i = 0; i < rank_; ++i) std::swap(row(i)[column], row(i)[pivots()[other]]);
    std::swap(pivots()[packet], pivots()[other]);
  }

  void solve() const {
    for (std::size_t i = 0; i < rank_; ++i) write_weights(row(i), target_ + pivots()[i] * stride);
  }

  void write_weights(const Element* combination, Element* weights) const {
    Row ordered{};
    for (std::size_t j = 0; j < rank_; ++j) ordered[j] = combination[pivots()[j]];
    std::memcpy(weights, ordered.data(), stride);
  }

  const RowOp& op_;
  Element* const header_;
  Element* const vector_;
  Element* const target_;
  const std::size_t size_;
  const std::size_t rank_;
};

/// Builds an Arithmetic from a Kernel: the two primitives above, and multiply(MatrixProduct).
template <class Kernel>
class ArithmeticOf {
 public:
  static Arithmetic make() { return {Kernel::multiply, execute, generate}; }

 private:
  static std::uint64_t execute(std::span<const RowOp> batch, std::span<std::uint8_t> verdicts) {
    constexpr std::size_t ahead = 2;
    std::uint64_t digest = 0;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (i + ahead < batch.size()) prefetch(batch[i + ahead]);
      verdicts[i] = execute_one(batch[i], digest) ? 1 : 0;
    }
    return digest;
  }

  static bool execute_one(const RowOp& op, std::uint64_t& digest) {
    switch (padded(op.size) / row_alignment) {
      case 1:
        return Tableau<Kernel, 1>(op).execute(digest);
      case 2:
        return Tableau<Kernel, 2>(op).execute(digest);
      case 3:
        return Tableau<Kernel, 3>(op).execute(digest);
      default:
        return Tableau<Kernel, 4>(op).execute(digest);
    }
  }

  /// Asks for the first lines only: the hardware's streamer follows the rest.
  [[gnu::always_inline]] static void prefetch(const RowOp& op) {
    __builtin_prefetch(pointer_to<Element>(op.vector));
    __builtin_prefetch(pointer_to<Element>(op.vector + row_alignment));
    if (op.tableau == Address::none) return;
    for (std::size_t line = 0; line < 8; ++line)
      __builtin_prefetch(pointer_to<Element>(op.tableau + line * row_alignment));
  }

  static void generate(std::uint64_t key, std::span<std::uint64_t> words) {
    for (std::size_t i = 0; i < words.size(); ++i) words[i] = random_word(key, i);
  }
};

}  // namespace popnetcod::kernels
