#pragma once

#include <cstring>

#include "kernels/cpu/tableau.hpp"
#include "kernels/cpu/unroll.hpp"

// Plain arrays hold the registers: std::array would drop the vector types' attributes.
// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace popnetcod::kernels {

/// The register-tiled kernels, written once over an instruction set. Isa gives:
///   Vector, width, zero(), load(), store();
///   Operand, prepare(Vector):  data, made ready to be multiplied by several factors;
///   Factor, factor(Element):   a factor, made ready to multiply several vectors;
///   multiply_add(sum, Operand, Factor);
///   add_products<Inputs, Columns>(sums, operands, weights): the same for a tile's row, and 1 or inputs_a_step inputs;
///   unprepared(Vector):        any Operand, at no cost;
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
      Operand operands[Columns];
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
                              [&]<std::size_t Columns>(std::size_t offset) { lone_row<Columns>(product, offset); });
    } else {
      // Columns outermost: one strip of every input stays in the first-level cache for all outputs.
      const std::size_t widest = widest_of(product.widths);
      sweep<Isa::tile_columns>(
          product, [&]<std::size_t Columns>(std::size_t offset) { strip<Columns>(product, widest, offset); });
    }
  }

  [[gnu::flatten]] static std::uint64_t spin(std::span<Element, spin_bytes> state, std::uint64_t rounds) {
    constexpr std::size_t chains = Isa::has_32_registers ? 16 : 10;  // Enough to hide every latency.
    constexpr std::size_t inputs = Isa::inputs_a_step;
    static_assert(chains * width <= spin_bytes);
    const Element weights[] = {state[0], state[1]};
    const auto factor = Isa::factor(weights[0]);
    Vector sums[chains];
    unroll<chains>([&](std::size_t c) { sums[c] = Isa::load(state.data() + c * width); });
    for (std::uint64_t round = 0; round < rounds; ++round) {
      unroll<chains>([&](std::size_t c) {
        const Operand operands[] = {Isa::unprepared(sums[c]), Isa::unprepared(sums[c])};
        if constexpr (inputs == 1) {
          sums[c] = Isa::multiply_add(sums[c], operands[0], factor);
        } else {
          Isa::template add_products<inputs, 1>(&sums[c], operands, weights);
        }
      });
    }
    unroll<chains>([&](std::size_t c) { Isa::store(state.data() + c * width, sums[c]); });
    return rounds * chains * inputs * width;
  }

 private:
  using Vector = typename Isa::Vector;
  using Operand = typename Isa::Operand;

  /// Where a tile finds its operands. The first tile of a strip packs them for the others: prepared once, aligned,
  /// and side by side, where the inputs themselves may all compete for the same few sets of the cache.
  enum class Operands : std::uint8_t { in_place, packing, packed };
  /// Wider strips would not stay in the first-level cache.
  static constexpr bool packs = Isa::tile_columns * sizeof(Operand) <= 256;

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

  [[gnu::always_inline]] static std::size_t widest_of(std::span<const std::uint32_t> widths) {
    std::size_t widest = 0;
    for (const std::size_t inputs : widths) widest = inputs > widest ? inputs : widest;
    return widest;
  }

  template <std::size_t Columns>
  static void strip(const MatrixProduct& product, std::size_t widest, std::size_t offset) {
    constexpr std::size_t rows = Isa::tile_rows;
    const std::size_t outputs = product.outputs.size();
    if constexpr (packs && Columns == Isa::tile_columns) {
      if (outputs > rows) {
        // The last rows do the packing, since they are mostly the widest.
        Operand packed[max_generation_size * Columns];
        tile<rows, Columns, Operands::packing>(product, outputs - rows, widest, offset, packed);
        return tiles<rows, Columns, Operands::packed>(product, outputs - rows, offset, packed);
      }
    }
    tiles<rows, Columns, Operands::in_place>(product, outputs, offset, nullptr);
  }

  /// Covers the outputs before `end`.
  template <std::size_t Rows, std::size_t Columns, Operands From>
  static void tiles(const MatrixProduct& product, std::size_t end, std::size_t offset, Operand* packed) {
    for (; end >= Rows; end -= Rows)
      tile<Rows, Columns, From>(product, end - Rows, widest_of({&product.widths[end - Rows], Rows}), offset, packed);
    if constexpr (Rows > 1) tiles<Rows - 1, Columns, From>(product, end, offset, packed);
  }

  template <std::size_t Rows, std::size_t Columns, Operands From>
  [[gnu::noinline, gnu::flatten]] static void tile(const MatrixProduct& product, std::size_t first, std::size_t count,
                                                   std::size_t offset, Operand* packed) {
    const Element* const* const inputs = product.inputs.data();
    Vector sums[Rows][Columns];
    const Element* weights[Rows];
    unroll<Rows>([&](std::size_t r) {
      unroll<Columns>([&](std::size_t c) { sums[r][c] = Isa::zero(); });
      weights[r] = product.weights[first + r];
    });
    const auto step = [&]<std::size_t Inputs>(std::size_t i) {
      Operand operands[Inputs * Columns];
      unroll<Inputs * Columns>([&](std::size_t n) {
        if constexpr (From == Operands::packed) {
          operands[n] = packed[i * Columns + n];
        } else {
          operands[n] = Isa::prepare(Isa::load(inputs[i + n / Columns] + offset + n % Columns * width));
        }
        if constexpr (From == Operands::packing) packed[i * Columns + n] = operands[n];
      });
      if constexpr (From != Operands::packed) {
        // The hardware cannot follow so many inputs at once.
        constexpr std::size_t lines = (Columns * width + row_alignment - 1) / row_alignment;
        unroll<Inputs * lines>([&](std::size_t n) {
          __builtin_prefetch(inputs[i + n / lines] + offset + (2 * lines + n % lines) * row_alignment, 0, 2);
        });
      }
      unroll<Rows>(
          [&](std::size_t r) { Isa::template add_products<Inputs, Columns>(sums[r], operands, weights[r] + i); });
    };
    const std::size_t odd = count % Isa::inputs_a_step;
    if (odd != 0) step.template operator()<1>(0);
    for (std::size_t i = odd; i < count; i += Isa::inputs_a_step) step.template operator()<Isa::inputs_a_step>(i);
    unroll<Rows>([&](std::size_t r) {
      Element* const output = product.outputs[first + r] + offset;
      unroll<Columns>([&](std::size_t c) { Isa::store(output + c * width, sums[r][c]); });
    });
  }

  template <std::size_t Columns>
  [[gnu::noinline, gnu::flatten]] static void lone_row(const MatrixProduct& product, std::size_t offset) {
    Vector sums[Columns];
    unroll<Columns>([&](std::size_t c) { sums[c] = Isa::zero(); });
    for (std::size_t i = 0; i < product.widths[0]; ++i) {
      const Element* const input = product.inputs[i] + offset;
      const auto factor = Isa::factor(product.weights[0][i]);
      unroll<Columns>([&](std::size_t c) {
        sums[c] = Isa::multiply_add(sums[c], Isa::prepare(Isa::load(input + c * width)), factor);
      });
    }
    Element* const output = product.outputs[0] + offset;
    unroll<Columns>([&](std::size_t c) { Isa::store(output + c * width, sums[c]); });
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
