#pragma once

#include "kernels/cuda/device.hpp"
#include "kernels/cuda/words.hpp"
#include "kernels/mix.hpp"

// Matrix products on payload, with one block for each strip of a tile.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels::cuda {

/// The tile's weights for a run of inputs, with each bit spread to a mask. All threads read the same one, so
/// it is a broadcast.
struct ProductsShared {
  static constexpr unsigned inputs = 16;
  alignas(16) std::uint64_t masks[inputs][Tile::rows][8];
  std::uint64_t sources[inputs];  ///< An input's address, or the key of a source packet.
};

/// A thread holds 8 bytes of each of the tile's rows in registers, and reads each input once.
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

  POPNETCOD_DEVICE void run() {
    unsigned width = 0;
    for (unsigned r = 0; r < rows_; ++r) width = row(r).width > width ? row(r).width : width;
    const bool has_column = 8 * column_ < padded(launch_.packet_size);
    for (unsigned first = 0; first < width; first += ProductsShared::inputs) {
      const unsigned count = width - first < ProductsShared::inputs ? width - first : ProductsShared::inputs;
      thread_.sync_block();
      stage(first, count);
      thread_.sync_block();
      for (unsigned i = 0; has_column && i < count; ++i) accumulate(i);
    }
    POPNETCOD_UNROLL
    for (unsigned r = 0; r < Tile::rows; ++r) {
      if (has_column && r < rows_) finish(r, sums_[r]);
    }
  }

 private:
  [[nodiscard]] POPNETCOD_DEVICE const ProductRow& row(unsigned r) const {
    return *thread_.template at<ProductRow>(launch_.rows, product_.first_row + tile_.first_row + r);
  }

  POPNETCOD_DEVICE void stage(unsigned first, unsigned count) {
    for (unsigned cell = thread_.index(); cell < count * rows_ * 8; cell += ProductsLaunch::threads) {
      const unsigned i = cell / 8 / rows_;
      const unsigned r = cell / 8 % rows_;
      shared_.masks[i][r][cell % 8] =
          0 - (std::uint64_t{*thread_.template at<Element>(row(r).weights, first + i)} >> (cell % 8) & 1U);
    }
    if (const unsigned i = thread_.index(); i < count) {
      shared_.sources[i] = product_.kind == Product::Kind::encode
                               ? source_packet_key(product_.content, first + i)
                               : *thread_.template at<std::uint64_t>(launch_.inputs, product_.first_input + first + i);
    }
  }

  POPNETCOD_DEVICE void accumulate(unsigned i) {
    const std::uint64_t source = shared_.sources[i];
    const std::uint64_t input = product_.kind == Product::Kind::encode
                                    ? random_word(source, column_)
                                    : *thread_.template at<std::uint64_t>(Address{source}, column_);
    const Multiples low(static_cast<Word>(input));
    const Multiples high(static_cast<Word>(input >> 32U));
    std::uint64_t powers[8];  // A pair of registers each.
    POPNETCOD_UNROLL
    for (unsigned bit = 0; bit < 8; ++bit) powers[bit] = std::uint64_t{high.powers[bit]} << 32U | low.powers[bit];
    POPNETCOD_UNROLL
    for (unsigned r = 0; r < Tile::rows; ++r) {
      if (r >= rows_) break;
      std::uint64_t sum = sums_[r];
      POPNETCOD_UNROLL
      for (unsigned bit = 0; bit < 8; ++bit) sum ^= powers[bit] & shared_.masks[i][r][bit];
      sums_[r] = sum;
    }
  }

  POPNETCOD_DEVICE void finish(unsigned r, std::uint64_t sum) const {
    if (product_.kind != Product::Kind::decode) {
      *thread_.template at<std::uint64_t>(row(r).output, column_) = sum;
    } else if (8 * column_ < launch_.packet_size) {
      const unsigned bytes = launch_.packet_size - 8 * column_;
      const std::uint64_t difference =
          sum ^ random_word(source_packet_key(product_.content, tile_.first_row + r), column_);
      if ((bytes >= 8 ? difference : difference << (64 - 8 * bytes)) != 0)
        *thread_.template at<Word>(launch_.mismatches, tile_.product) = 1;
    }
  }

  Thread& thread_;
  const ProductsLaunch& launch_;
  ProductsShared& shared_;
  Tile tile_;
  Product product_;
  unsigned column_;  ///< In units of 8 bytes.
  unsigned rows_;
  std::uint64_t sums_[Tile::rows] = {};
};

template <class Thread>
POPNETCOD_DEVICE void run_kernel(Thread& thread, const ProductsLaunch& launch, ProductsShared& shared) {
  TileProduct<Thread>(thread, launch, shared).run();
}

}  // namespace popnetcod::kernels::cuda
// NOLINTEND(modernize-avoid-c-arrays)
