#pragma once

#include "kernels/cuda/words.hpp"
#include "kernels/mix.hpp"

// Matrix products on payload.
// Device code has plain arrays, since std::array's members are host functions.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

struct alignas(16) FourWords {
  Word words[4];
};

/// The tables of a tile's weights for a run of inputs. Its threads all read the same one, so it is a broadcast.
struct StagedTile {
  static constexpr unsigned inputs = 16;
  FourWords low_and_middle[inputs][Tile::rows];
  alignas(16) Word high[inputs][Tile::rows];
  std::uint64_t sources[inputs];  ///< An input's address, or the key of a source packet.
  FourWords padding;              ///< Puts the next tile in other banks, for a warp that reads both.
};

struct ProductsShared {
  StagedTile tiles[ProductsLaunch::most_tiles];
};

/// A thread holds 16 bytes of each of its tile's rows in registers, and reads each input once.
template <class Thread>
class TileProduct {
 public:
  POPNETCOD_DEVICE TileProduct(Thread& thread, const ProductsLaunch& launch, ProductsShared& shared)
      : thread_(thread), launch_(launch) {
    const unsigned begin = thread.block() * ProductsLaunch::threads;
    const unsigned end = least(begin + ProductsLaunch::threads, launch.tile_count * launch.columns);
    const unsigned first_tile = begin / launch.columns;
    const unsigned own = begin + thread.index();
    POPNETCOD_KEEP_LOOP
    for (unsigned t = first_tile; t * launch.columns < end; ++t) {
      const Tile tile = *thread.template at<Tile>(launch.tiles, t);
      const Product product = *thread.template at<Product>(launch.products, tile.product);
      const unsigned rows = least(product.row_count - tile.first_row, Tile::rows);
      unsigned width = 0;
      POPNETCOD_KEEP_LOOP
      for (unsigned r = 0; r < rows; ++r)
        width = most(width, thread.template at<ProductRow>(launch.rows, product.first_row + tile.first_row + r)->width);
      block_rows_ = most(block_rows_, rows);
      block_width_ = most(block_width_, width);
      if (own - t * launch.columns >= launch.columns) continue;
      tile_ = tile;
      product_ = product;
      rows_ = rows;
      width_ = width;
      column_ = own - t * launch.columns;
      staged_ = &shared.tiles[t - first_tile];
      const unsigned first_peer = most(begin, t * launch.columns);
      place_ = own - first_peer;
      peers_ = least(end, (t + 1) * launch.columns) - first_peer;
    }
  }

  /// The number of rows is a constant of the inner loop, which then has no branch.
  POPNETCOD_DEVICE void run() {
    if (block_rows_ > Tile::rows / 2) return multiply<Tile::rows>();
    if (block_rows_ > 1) return multiply<Tile::rows / 2>();
    multiply<1>();
  }

 private:
  POPNETCOD_DEVICE static unsigned least(unsigned a, unsigned b) { return a < b ? a : b; }
  POPNETCOD_DEVICE static unsigned most(unsigned a, unsigned b) { return a < b ? b : a; }

  [[nodiscard]] POPNETCOD_DEVICE const ProductRow& row(unsigned r) const {
    return *thread_.template at<ProductRow>(launch_.rows, product_.first_row + tile_.first_row + r);
  }

  template <unsigned Rows>
  POPNETCOD_DEVICE void multiply() {
    const bool has_column = 16 * column_ < padded(launch_.packet_size);
    FourWords sums[Rows] = {};
    for (unsigned first = 0; first < block_width_; first += StagedTile::inputs) {
      // Inputs come in pairs. stage() gives an odd one a partner of weight zero.
      const unsigned count = first < width_ ? least((width_ - first + 1) & ~1U, StagedTile::inputs) : 0;
      thread_.sync_block();
      stage<Rows>(first, count);
      thread_.sync_block();
      if (!has_column || count == 0) continue;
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
    for (unsigned cell = place_; cell < count * Rows; cell += peers_) {
      const unsigned i = cell / Rows;
      const unsigned r = cell % Rows;
      const bool has_weight = r < rows_ && first + i < width_;
      const unsigned weight = has_weight ? *thread_.template at<Element>(row(r).weights, first + i) : 0;
      const FactorTable table = *thread_.template at<FactorTable>(launch_.tables, weight);
      staged_->low_and_middle[i][r] = {{table.low0, table.low1, table.middle0, table.middle1}};
      staged_->high[i][r] = table.high;
    }
    POPNETCOD_KEEP_LOOP
    for (unsigned i = place_; i < count; i += peers_) {
      const unsigned input = least(first + i, width_ - 1);
      staged_->sources[i] = product_.kind == Product::Kind::encode
                                ? source_packet_key(product_.content, input)
                                : *thread_.template at<std::uint64_t>(launch_.inputs, product_.first_input + input);
    }
  }

  /// One instruction adds three words, so the six look-ups of two inputs take three additions, where one input's
  /// three take two. The sums stay interleaved, as Pieces leaves them, until finish().
  template <unsigned Rows, class Fetch>
  POPNETCOD_DEVICE void accumulate(unsigned count, FourWords (&sums)[Rows], Fetch fetch) const {
    FourWords inputs[2] = {fetch(staged_->sources[0]), fetch(staged_->sources[1])};
    POPNETCOD_KEEP_LOOP
    for (unsigned i = 0; i < count; i += 2) {
      Pieces pieces[2][4];
      POPNETCOD_UNROLL
      for (unsigned n = 0; n < 2; ++n) {
        pieces[n][0] = Pieces::of(inputs[n].words[0], inputs[n].words[1]);
        pieces[n][1] = pieces[n][0].upper_half();
        pieces[n][2] = Pieces::of(inputs[n].words[2], inputs[n].words[3]);
        pieces[n][3] = pieces[n][2].upper_half();
      }
      if (i + 2 < count) {
        inputs[0] = fetch(staged_->sources[i + 2]);
        inputs[1] = fetch(staged_->sources[i + 3]);
      }
      POPNETCOD_UNROLL
      for (unsigned r = 0; r < Rows; ++r) {
        const FactorTable first = table(i, r);
        const FactorTable second = table(i + 1, r);
        POPNETCOD_UNROLL
        for (unsigned w = 0; w < 4; ++w) sums[r].words[w] ^= pieces[0][w].times(first) ^ pieces[1][w].times(second);
      }
    }
  }

  [[nodiscard]] POPNETCOD_DEVICE FactorTable table(unsigned input, unsigned r) const {
    const FourWords staged = staged_->low_and_middle[input][r];
    return {staged.words[0], staged.words[1], staged.words[2], staged.words[3], staged_->high[input][r], 0};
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
  // The largest of the block's tiles. All its threads go by these, so that they meet at the same barriers.
  unsigned block_rows_ = 0;
  unsigned block_width_ = 0;
  // The thread's own tile. Past the last tile it has no rows, and only keeps the barriers.
  Tile tile_{};
  Product product_{};
  unsigned rows_ = 0;
  unsigned width_ = 0;
  unsigned column_ = 0;  ///< In units of 16 bytes.
  StagedTile* staged_ = nullptr;
  unsigned place_ = 0;  ///< Among the `peers_` threads of this block that share the tile.
  unsigned peers_ = 1;
};

template <class Thread>
POPNETCOD_DEVICE void run_kernel(Thread& thread, const ProductsLaunch& launch, ProductsShared& shared) {
  TileProduct<Thread>(thread, launch, shared).run();
}

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
