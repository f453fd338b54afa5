#pragma once

#include <cstring>

#include "kernels/cpu/tableau.hpp"

// Plain arrays hold the registers: std::array would drop the vector types' attributes.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels {

template <std::size_t Count, class Body>
[[gnu::always_inline]] inline void unroll(Body body) {
  if constexpr (Count > 0) {
    unroll<Count - 1>(body);
    body(Count - 1);
  }
}

/// The register-tiled kernels, written once over an instruction set. Isa gives:
///   Vector, width, zero(), load(), store();
///   Operand, prepare(Vector):  data, made ready to be multiplied by several factors;
///   Factor, factor(Element):   a factor, made ready to multiply several vectors;
///   multiply_add(sum, Operand, Factor);
///   tile_rows x tile_columns, and row_columns for a lone output: the tiles that fit its registers.
template <class Isa>
class SimdKernel {
 public:
  static constexpr std::size_t granule = 4;
  static constexpr std::size_t width = Isa::width;

  template <class Block, class Weight>
  [[gnu::always_inline]] static void combine(const Block& block, Weight weight, Element* sum) {
    for_columns(block, [&]<std::size_t Columns>(auto offset) {
      Vector sums[Columns];
      unroll<Columns>([&](std::size_t c) { sums[c] = Isa::zero(); });
      Upcoming upcoming = block.upcoming;
      const Element* row = block.rows;
      for (std::size_t i = 0; i < block.count; ++i, row += block.stride) {
        upcoming.fetch<row_alignment>();
        const auto factor = Isa::factor(weight(i));
        unroll<Columns>([&](std::size_t c) {
          sums[c] = Isa::multiply_add(sums[c], Isa::prepare(Isa::load(row + offset(c))), factor);
        });
      }
      block.upcoming = upcoming;
      unroll<Columns>([&](std::size_t c) { Isa::store(sum + offset(c), sums[c]); });
    });
  }

  template <class Block>
  [[gnu::always_inline]] static void eliminate(const Block& block, std::size_t column, const Element* vector) {
    for_columns(block, [&]<std::size_t Columns>(auto offset) {
      typename Isa::Operand operands[Columns];
      unroll<Columns>([&](std::size_t c) { operands[c] = Isa::prepare(Isa::load(vector + offset(c))); });
      Upcoming upcoming = block.upcoming;
      const std::size_t stride = block.stride;
      for (Element *row = block.rows, *end = row + block.count * stride; row != end; row += stride) {
        upcoming.fetch<row_alignment>();
        const auto factor = Isa::factor(row[column]);
        Vector sums[Columns];
        unroll<Columns>(
            [&](std::size_t c) { sums[c] = Isa::multiply_add(Isa::load(row + offset(c)), operands[c], factor); });
        unroll<Columns>([&](std::size_t c) { Isa::store(row + offset(c), sums[c]); });
      }
      block.upcoming = upcoming;
    });
  }

  static void multiply(const MatrixProduct& product) {
    if (product.length < width) {
      multiply_short(product);
    } else if (product.outputs.size() == 1) {
      sweep<Isa::row_columns>(product,
                              [&]<std::size_t Columns>(std::size_t offset) { tile<1, Columns>(product, 0, offset); });
    } else {
      multiply_from(product, 0);
    }
  }

  /// Columns outermost: one strip of every input stays in the first-level cache for all outputs.
  static void multiply_from(const MatrixProduct& product, std::size_t first_byte) {
    sweep<Isa::tile_columns>(
        product, [&]<std::size_t Columns>(std::size_t offset) { strip<Isa::tile_rows, Columns>(product, 0, offset); },
        first_byte);
  }

 private:
  using Vector = typename Isa::Vector;

  /// Calls body<Columns>(offset) with the number of vectors that cover the block's columns, and where each lies. The
  /// last may overlap the one before, so as to end with the row.
  template <std::size_t Columns = 1, class Block, class Body>
  [[gnu::always_inline]] static void for_columns(const Block& block, Body body) {
    if constexpr (Columns * width < Block::widest) {
      if (Columns * width < block.columns) return for_columns<Columns + 1>(block, body);
    }
    const std::size_t last = std::min(Columns * width, block.stride) - width;
    body.template operator()<Columns>([last](std::size_t c) { return c + 1 == Columns ? last : c * width; });
  }

  /// Covers the length with strips. The last may overlap the one before: outputs are set, not added to.
  template <std::size_t Columns, class Body>
  static void sweep(const MatrixProduct& product, Body body, std::size_t offset = 0) {
    constexpr std::size_t span = Columns * width;
    for (; offset + span <= product.length; offset += span) body.template operator()<Columns>(offset);
    if (offset == product.length) return;
    if (product.length >= span && product.length - offset > Columns / 2 * width) {
      body.template operator()<Columns>(product.length - span);
    } else if constexpr (Columns > 1) {
      sweep<Columns / 2>(product, body, offset);
    }
  }

  template <std::size_t Rows, std::size_t Columns>
  static void strip(const MatrixProduct& product, std::size_t first, std::size_t offset) {
    for (; first + Rows <= product.outputs.size(); first += Rows) tile<Rows, Columns>(product, first, offset);
    if constexpr (Rows > 1) strip<Rows - 1, Columns>(product, first, offset);
  }

  template <std::size_t Rows, std::size_t Columns>
  [[gnu::noinline, gnu::flatten]] static void tile(const MatrixProduct& product, std::size_t first,
                                                   std::size_t offset) {
    Vector sums[Rows][Columns];
    const Element* weights[Rows];
    std::size_t inputs = 0;
    unroll<Rows>([&](std::size_t r) {
      unroll<Columns>([&](std::size_t c) { sums[r][c] = Isa::zero(); });
      weights[r] = product.weights[first + r];
      if (product.widths[first + r] > inputs) inputs = product.widths[first + r];
    });
    for (std::size_t i = 0; i < inputs; ++i) {
      const Element* const input = product.inputs[i] + offset;
      typename Isa::Operand operands[Columns];
      if constexpr (Rows > 1)
        unroll<Columns>([&](std::size_t c) { operands[c] = Isa::prepare(Isa::load(input + c * width)); });
      unroll<Rows>([&](std::size_t r) {
        const auto factor = Isa::factor(weights[r][i]);
        unroll<Columns>([&](std::size_t c) {
          if constexpr (Rows == 1) operands[c] = Isa::prepare(Isa::load(input + c * width));
          sums[r][c] = Isa::multiply_add(sums[r][c], operands[c], factor);
        });
      });
    }
    unroll<Rows>([&](std::size_t r) {
      Element* const output = product.outputs[first + r] + offset;
      unroll<Columns>([&](std::size_t c) { Isa::store(output + c * width, sums[r][c]); });
    });
  }

  /// Less than one vector: goes through a buffer, so that nothing past an end is touched.
  static void multiply_short(const MatrixProduct& product) {
    Element buffer[width] = {};
    for (std::size_t o = 0; o < product.outputs.size(); ++o) {
      Vector sum = Isa::zero();
      for (std::size_t i = 0; i < product.widths[o]; ++i) {
        std::memcpy(buffer, product.inputs[i], product.length);
        sum = Isa::multiply_add(sum, Isa::prepare(Isa::load(buffer)), Isa::factor(product.weights[o][i]));
      }
      Isa::store(buffer, sum);
      std::memcpy(product.outputs[o], buffer, product.length);
    }
  }
};

}  // namespace popnetcod::kernels
// NOLINTEND(modernize-avoid-c-arrays)
