#pragma once

#include "kernels/cuda/words.hpp"
#include "kernels/mix.hpp"

// Matrix products on payload, with one block for each strip of a tile.
// Device code has plain arrays, since std::array's members are host functions.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

struct alignas(16) FourWords {
  Word words[4];
};

/// The tables of the tile's weights for a run of inputs. All threads read the same one, so it is a broadcast.
struct ProductsShared {
  static constexpr unsigned inputs = 24;
  FourWords low_and_middle[inputs][Tile::rows];
  alignas(16) Word high[inputs][Tile::rows];
  std::uint64_t sources[inputs];  ///< An input's address, or the key of a source packet.
};

/// A thread holds 16 bytes of each of the tile's rows in registers, and reads each input once.
template <class Thread>
class TileProduct {
 public:
  POPNETCOD_DEVICE TileProduct(Thread& thread, const ProductsLaunch& launch, ProductsShared& shared)
      : thread_(thread),
        launch_(launch),
        shared_(shared),
        tile_(*thread.template at<Tile>(launch.tiles, thread.block() / launch.strips)),
        product_(*thread.template at<Product>(launch.products, tile_.product)),
        column_(thread.block() % launch.strips * ProductsLaunch::threads + thread.index()),
        rows_(product_.row_count - tile_.first_row < Tile::rows ? product_.row_count - tile_.first_row : Tile::rows) {}

  /// The number of rows is a constant of the inner loop, which then has no branch.
  POPNETCOD_DEVICE void run() {
    if (rows_ > Tile::rows / 2) return multiply<Tile::rows>();
    if (rows_ > 1) return multiply<Tile::rows / 2>();
    multiply<1>();
  }

 private:
  [[nodiscard]] POPNETCOD_DEVICE const ProductRow& row(unsigned r) const {
    return *thread_.template at<ProductRow>(launch_.rows, product_.first_row + tile_.first_row + r);
  }

  template <unsigned Rows>
  POPNETCOD_DEVICE void multiply() {
    unsigned width = 0;
    for (unsigned r = 0; r < rows_; ++r) width = row(r).width > width ? row(r).width : width;
    const bool has_column = 16 * column_ < padded(launch_.packet_size);
    FourWords sums[Rows] = {};
    for (unsigned first = 0; first < width; first += ProductsShared::inputs) {
      const unsigned count = width - first < ProductsShared::inputs ? width - first : ProductsShared::inputs;
      thread_.sync_block();
      stage<Rows>(first, count);
      thread_.sync_block();
      if (!has_column) continue;
      if (product_.kind == Product::Kind::encode) {
        accumulate(count, sums, [this](std::uint64_t key) { return source_bytes(key); });
      } else {
        accumulate(count, sums, [this](std::uint64_t address) {
          return *thread_.template at<FourWords>(Address{address}, column_);
        });
      }
    }
    POPNETCOD_UNROLL
    for (unsigned r = 0; r < Rows; ++r) {
      if (has_column && r < rows_) finish(r, sums[r].words);
    }
  }

  template <unsigned Rows>
  POPNETCOD_DEVICE void stage(unsigned first, unsigned count) {
    POPNETCOD_KEEP_LOOP
    for (unsigned cell = thread_.index(); cell < count * Rows; cell += ProductsLaunch::threads) {
      const unsigned i = cell / Rows;
      const unsigned r = cell % Rows;
      const unsigned weight = r < rows_ ? *thread_.template at<Element>(row(r).weights, first + i) : 0;
      const FactorTable table = *thread_.template at<FactorTable>(launch_.tables, weight);
      shared_.low_and_middle[i][r] = {{table.low0, table.low1, table.middle0, table.middle1}};
      shared_.high[i][r] = table.high;
    }
    if (const unsigned i = thread_.index(); i < count) {
      shared_.sources[i] = product_.kind == Product::Kind::encode
                               ? source_packet_key(product_.content, first + i)
                               : *thread_.template at<std::uint64_t>(launch_.inputs, product_.first_input + first + i);
    }
  }

  /// The sums stay interleaved, as Pieces leaves them, until finish().
  template <unsigned Rows, class Fetch>
  POPNETCOD_DEVICE void accumulate(unsigned count, FourWords (&sums)[Rows], Fetch fetch) const {
    FourWords input = fetch(shared_.sources[0]);
    POPNETCOD_KEEP_LOOP
    for (unsigned i = 0; i < count; ++i) {
      const Pieces first = Pieces::of(input.words[0], input.words[1]);
      const Pieces second = Pieces::of(input.words[2], input.words[3]);
      const Pieces pieces[4] = {first, first.upper_half(), second, second.upper_half()};
      if (i + 1 < count) input = fetch(shared_.sources[i + 1]);
      POPNETCOD_UNROLL
      for (unsigned r = 0; r < Rows; ++r) {
        const FourWords staged = shared_.low_and_middle[i][r];
        const FactorTable table{staged.words[0], staged.words[1],    staged.words[2],
                                staged.words[3], shared_.high[i][r], 0};
        POPNETCOD_UNROLL
        for (unsigned w = 0; w < 4; ++w) sums[r].words[w] ^= pieces[w].times(table);
      }
    }
  }

  [[nodiscard]] POPNETCOD_DEVICE FourWords source_bytes(std::uint64_t key) const {
    const std::uint64_t first = random_word(key, 2 * std::uint64_t{column_});
    const std::uint64_t second = random_word(key, 2 * std::uint64_t{column_} + 1);
    return {{static_cast<Word>(first), static_cast<Word>(first >> 32U), static_cast<Word>(second),
             static_cast<Word>(second >> 32U)}};
  }

  POPNETCOD_DEVICE void finish(unsigned r, const Word (&sum)[4]) const {
    const FourWords bytes{{permute(sum[0], sum[1], 0x6420), permute(sum[0], sum[1], 0x7531),
                           permute(sum[2], sum[3], 0x6420), permute(sum[2], sum[3], 0x7531)}};
    if (product_.kind != Product::Kind::decode) {
      *thread_.template at<FourWords>(row(r).output, column_) = bytes;
      return;
    }
    const FourWords source = source_bytes(source_packet_key(product_.content, tile_.first_row + r));
    Word difference = 0;
    POPNETCOD_UNROLL
    for (unsigned w = 0; w < 4; ++w)
      difference |= (bytes.words[w] ^ source.words[w]) & bytes_before(launch_.packet_size, 16 * column_ + 4 * w);
    if (difference != 0 && thread_.exchange_atomically(thread_.template at<Word>(launch_.flags, tile_.product), 1) == 0)
      thread_.add_atomically(thread_.template at<std::uint64_t>(launch_.mismatches, 0), 1);
  }

  Thread& thread_;
  const ProductsLaunch& launch_;
  ProductsShared& shared_;
  Tile tile_;
  Product product_;
  unsigned column_;  ///< In units of 16 bytes.
  unsigned rows_;
};

template <class Thread>
POPNETCOD_DEVICE void run_kernel(Thread& thread, const ProductsLaunch& launch, ProductsShared& shared) {
  TileProduct<Thread>(thread, launch, shared).run();
}

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
