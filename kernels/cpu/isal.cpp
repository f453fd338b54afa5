// ISA-L has two families of tables, which differ on some CPUs from version 2.31: those of ec_init_tables go
// only to ec_encode_data, and those of gf_vect_mul_init only to gf_vect_*. The gf_vect_* functions ignore
// short input without a word, so they never get less than 64 bytes.
#include <isa-l/erasure_code.h>
#include <isa-l/gf_vect_mul.h>

#include <algorithm>

#include "kernels/cpu/tableau.hpp"

namespace popnetcod::kernels {
namespace {

struct IsalKernel {
  static constexpr std::size_t granule = row_alignment;
  static constexpr std::size_t width = row_alignment;

  using Table = std::array<Element, 32>;

  /// ISA-L's signatures lack const, but it writes only to outputs.
  template <class T>
  static T* unconst(const T* pointer) {
    return const_cast<T*>(pointer);
  }
  static Element** unconst_rows(const Element* const* rows) { return const_cast<Element**>(rows); }

  /// Made once: building a table costs more than using it on a coefficient vector.
  static const std::array<Table, 256>& vector_tables() {
    static const auto tables = tabulate([](Element factor) {
      Table table{};
      gf_vect_mul_init(factor, table.data());
      return table;
    });
    return tables;
  }

  template <class Weight>
  static void dot_product(std::span<const Element* const> inputs, Weight weight, std::span<Element> sum) {
    alignas(row_alignment) std::array<Table, max_generation_size> tables;
    const auto& all = vector_tables();
    for (std::size_t i = 0; i < inputs.size(); ++i) tables[i] = all[weight(i)];
    gf_vect_dot_prod(static_cast<int>(sum.size()), static_cast<int>(inputs.size()), tables[0].data(),
                     unconst_rows(inputs.data()), sum.data());
  }

  template <class Block, class Weight>
  static void combine(const Block& block, Weight weight, Element* sum) {
    const std::span columns(sum, padded(block.columns));
    if (block.count == 0 || columns.empty()) {
      std::ranges::fill(columns, 0);
      return;
    }
    std::array<const Element*, max_generation_size> rows;
    for (std::size_t i = 0; i < block.count; ++i) {
      rows[i] = block.rows + i * block.stride;
      block.upcoming.template fetch<Block::widest>();
    }
    dot_product({rows.data(), block.count}, weight, columns);
  }

  template <class Block>
  static void eliminate(const Block& block, std::size_t column, const Element* vector) {
    const auto& tables = vector_tables();
    for (std::size_t i = 0; i < block.count; ++i) {
      Element* const row = block.rows + i * block.stride;
      gf_vect_mad(static_cast<int>(padded(block.columns)), 1, 0, unconst(tables[row[column]].data()), unconst(vector),
                  row);
    }
  }

  static void multiply(const MatrixProduct& product) {
    if (product.outputs.size() == 1 && product.length >= row_alignment) {
      dot_product(product.inputs.first(product.widths[0]), [&](std::size_t i) { return product.weights[0][i]; },
                  {product.outputs[0], product.length});
      return;
    }
    constexpr std::size_t tile = 6;  // The most outputs that ISA-L makes in one pass.
    std::array<Element, tile * max_generation_size> matrix;
    alignas(row_alignment) std::array<Element, sizeof(Table) * tile * max_generation_size> tables;
    for (std::size_t first = 0; first < product.outputs.size(); first += tile) {
      const std::size_t count = std::min(tile, product.outputs.size() - first);
      const std::size_t width = std::ranges::max(product.widths.subspan(first, count));
      for (std::size_t o = 0; o < count; ++o) std::copy_n(product.weights[first + o], width, &matrix[o * width]);
      ec_init_tables(static_cast<int>(width), static_cast<int>(count), matrix.data(), tables.data());
      ec_encode_data(static_cast<int>(product.length), static_cast<int>(width), static_cast<int>(count), tables.data(),
                     unconst_rows(product.inputs.data()), unconst(&product.outputs[first]));
    }
  }
};

}  // namespace

Arithmetic isal_arithmetic() { return ArithmeticOf<IsalKernel>::make(); }

}  // namespace popnetcod::kernels
