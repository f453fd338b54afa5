// The reference: one table look-up for each byte.
#include <algorithm>
#include <vector>

#include "kernels/cpu/tableau.hpp"

namespace popnetcod::kernels {
namespace {

struct ScalarKernel {
  static constexpr std::size_t granule = row_alignment;
  static constexpr std::size_t width = row_alignment;

  static void add_multiple(Element factor, const Element* source, std::span<Element> sum) {
    static const auto products = [] {
      std::vector<std::array<Element, 256>> table;
      table.reserve(256);
      for (unsigned left = 0; left < 256; ++left)
        table.push_back(tabulate([=](Element right) { return kernels::multiply(static_cast<Element>(left), right); }));
      return table;
    }();
    const auto& times_factor = products[factor];
    for (std::size_t i = 0; i < sum.size(); ++i) sum[i] ^= times_factor[source[i]];
  }

  template <class Block, class Weight>
  static void combine(const Block& block, Weight weight, Element* sum) {
    const std::span columns(sum, block.columns);
    std::ranges::fill(columns, 0);
    for (std::size_t i = 0; i < block.count; ++i) add_multiple(weight(i), block.rows + i * block.stride, columns);
  }

  template <class Block>
  static void eliminate(const Block& block, std::size_t column, const Element* vector) {
    for (std::size_t i = 0; i < block.count; ++i) {
      Element* const row = block.rows + i * block.stride;
      add_multiple(row[column], vector, {row, block.columns});
    }
  }

  static void multiply(const MatrixProduct& product) {
    for (std::size_t o = 0; o < product.outputs.size(); ++o) {
      const std::span output(product.outputs[o], product.length);
      std::ranges::fill(output, 0);
      for (std::size_t i = 0; i < product.widths[o]; ++i)
        add_multiple(product.weights[o][i], product.inputs[i], output);
    }
  }
};

}  // namespace

Arithmetic scalar_arithmetic() { return ArithmeticOf<ScalarKernel>::make(); }

}  // namespace popnetcod::kernels
