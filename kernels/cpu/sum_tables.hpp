#pragma once

#include "kernels/cpu/simd_kernel.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays): as in simd_kernel.hpp.
namespace popnetcod::kernels {

/// Products with many outputs, by the method of the Four Russians. All 64 sums of six inputs are tabulated once. One
/// bit of an output's six weights then picks a sum, and Horner's rule joins the eight bits. That takes about half the
/// operations of byte shuffles, which do the products that are too small to repay the tables.
template <class Isa>
class SumTables {
 public:
  static void multiply(const MatrixProduct& product) {
    const std::size_t outputs = product.outputs.size();
    const std::size_t bulk = product.length / strip * strip;
    const std::size_t rest = product.length - bulk;
    if (outputs < fewest_outputs || product.inputs.size() < chunk || bulk == 0)
      return SimdKernel<Isa>::multiply(product);
    const std::size_t batches = (outputs + most_outputs - 1) / most_outputs;
    for (std::size_t i = 0; i < batches; ++i)
      multiply_batch(product, i * outputs / batches, (i + 1) * outputs / batches, bulk);
    if (rest > 0) SimdKernel<Isa>::multiply_from(product, std::min(bulk, product.length - Isa::width));
  }

 private:
  using Vector = typename Isa::Vector;

  static constexpr std::size_t group = 6;
  static constexpr std::size_t sums = 1U << group;
  /// These three keep the tables, 24 kB, in the first-level cache.
  static constexpr std::size_t groups = 3;
  static constexpr std::size_t columns = 4;
  static constexpr std::size_t chunk = groups * group;
  static constexpr std::size_t strip = columns * Isa::width;
  static constexpr std::size_t fewest_outputs = 28;
  static constexpr std::size_t most_outputs = 256;
  /// An address can scale an index by 8 for nothing.
  static constexpr std::size_t pick_scale = 8;
  static_assert((sums - 1) * Isa::width / pick_scale <= 0xFF);

  using Tables = Vector[groups][columns][sums];
  struct Picks {
    Element* output;
    std::uint8_t by_bit[groups][8];  ///< Where each sum lies in its table, divided by `pick_scale`.
  };

  static void multiply_batch(const MatrixProduct& product, std::size_t begin, std::size_t end, std::size_t length) {
    alignas(row_alignment) Tables tables;
    Picks picks[most_outputs];
    for (std::size_t first = 0; first < product.inputs.size(); first += chunk) {
      std::size_t count = 0;
      for (std::size_t o = begin; o < end; ++o) {
        if (first == 0 || product.widths[o] > first) picks[count++] = picks_of(product, o, first);
      }
      for (std::size_t offset = 0; offset < length && count > 0; offset += strip) {
        tabulate_sums(product.inputs.subspan(first), offset, tables);
        first == 0 ? add_up<false>(tables, {picks, count}, offset) : add_up<true>(tables, {picks, count}, offset);
      }
    }
  }

  static Picks picks_of(const MatrixProduct& product, std::size_t output, std::size_t first) {
    Picks picks{product.outputs[output], {}};
    const std::size_t width = product.widths[output];
    for (std::size_t g = 0; g < groups && first < width; ++g, first += group) {
      std::uint64_t bits = 0;
      if (first + sizeof bits <= width) {
        std::memcpy(&bits, product.weights[output] + first, sizeof bits);
        bits &= (std::uint64_t{1} << 8 * group) - 1;
      } else {
        for (std::size_t i = first; i < std::min(width, first + group); ++i)
          bits |= std::uint64_t{product.weights[output][i]} << 8 * (i - first);
      }
      bits = transposed(bits) * (Isa::width / pick_scale);
      std::memcpy(picks.by_bit[g], &bits, sizeof bits);
    }
    return picks;
  }

  /// Bit b of byte i becomes bit i of byte b.
  static std::uint64_t transposed(std::uint64_t bits) {
    const auto swap = [&](std::uint64_t mask, unsigned distance) {
      const std::uint64_t differing = (bits ^ bits >> distance) & mask;
      bits ^= differing | differing << distance;
    };
    swap(0x00AA00AA00AA00AA, 7);
    swap(0x0000CCCC0000CCCC, 14);
    swap(0x00000000F0F0F0F0, 28);
    return bits;
  }

  [[gnu::noinline]] static void tabulate_sums(std::span<const Element* const> inputs, std::size_t offset,
                                              Tables& tables) {
    for (std::size_t i = chunk; i < std::min(2 * chunk, inputs.size()); ++i) prefetch_strip(inputs[i] + offset);
    for (std::size_t g = 0; g < groups; ++g) {
      for (std::size_t c = 0; c < columns; ++c) {
        Vector terms[group];
        unroll<group>([&](std::size_t i) {  // Nothing picks an input past the last.
          terms[i] = Isa::load(inputs[std::min(g * group + i, inputs.size() - 1)] + offset + c * Isa::width);
        });
        Vector sum = tables[g][c][0] = Isa::zero();
#pragma GCC unroll 64
        for (unsigned i = 1; i < sums; ++i)  // In the order of Gray's code, each differs from the last by one term.
          tables[g][c][i ^ i >> 1U] = sum = Isa::add(sum, terms[__builtin_ctz(i)]);
      }
    }
  }

  template <bool Accumulates>
  [[gnu::noinline, gnu::flatten]] static void add_up(const Tables& tables, std::span<const Picks> outputs,
                                                     std::size_t offset) {
    // A shuffle gives the reducer where the top bit is clear, not where it is set. That is off by a constant.
    constexpr Element reducer = kernels::multiply(0x80, 2);
    const Vector reducers = Isa::broadcast(reducer);
    const Vector correction = Isa::broadcast(kernels::multiply(reducer, 0x7F));
    for (const Picks& picks : outputs) {
      Element* const output = picks.output + offset;
      if constexpr (!Accumulates) prefetch_strip(output + strip);
      Vector sum[columns] = {};
      unroll<8>([&](std::size_t step) {
        unroll<columns>([&](std::size_t c) {
          if (step > 0) sum[c] = Isa::add(Isa::shifted_up(sum[c]), Isa::look_up(reducers, sum[c]));
          unroll<groups>([&](std::size_t g) {
            const auto* const table = reinterpret_cast<const Element*>(tables[g][c]);
            sum[c] = Isa::add(sum[c], Isa::load(table + pick_scale * picks.by_bit[g][7 - step]));
          });
        });
      });
      unroll<columns>([&](std::size_t c) {
        if constexpr (Accumulates) sum[c] = Isa::add(sum[c], Isa::load(output + c * Isa::width));
        sum[c] = Isa::add(sum[c], correction);
      });
      unroll<columns>([&](std::size_t c) { Isa::store(output + c * Isa::width, sum[c]); });
    }
  }

  [[gnu::always_inline]] static void prefetch_strip(const Element* bytes) {
    for (std::size_t line = 0; line < strip; line += row_alignment) __builtin_prefetch(bytes + line, 0, 2);
  }
};

}  // namespace popnetcod::kernels
// NOLINTEND(modernize-avoid-c-arrays)
