#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>

#include "kernels/cpu/arithmetic.hpp"

namespace popnetcod::codec {

using kernels::Element;
using Bytes = std::span<Element>;
using ConstBytes = std::span<const Element>;

/// GCC 12 makes std::ranges::copy a loop over single bytes here, which takes longer than decoding them.
inline void copy_bytes(ConstBytes from, Element* to) { std::copy_n(from.data(), from.size(), to); }

/// A coefficient vector. It is zero past the generation's size.
struct alignas(kernels::row_alignment) Vector : std::array<Element, kernels::max_generation_size> {};

/// Memory that starts on a cache line. It is not cleared, so it costs only what is filled.
class AlignedBytes {
 public:
  AlignedBytes() = default;
  // Aligning by hand is several times as fast as the allocator's way.
  explicit AlignedBytes(std::size_t size)
      : memory_(std::make_unique_for_overwrite<Elements>(size + kernels::row_alignment)), size_(size) {}

  [[nodiscard]] Element* data() const {
    const auto address = reinterpret_cast<std::uintptr_t>(memory_.get());
    return memory_.get() + (kernels::padded(address) - address);
  }
  [[nodiscard]] std::size_t size() const { return size_; }

  /// The first `size` bytes. If it must grow for that, what it held is lost.
  Bytes first(std::size_t size) {
    if (size > size_) {
      *this = {};  // The old memory goes before the new comes.
      *this = AlignedBytes(size);
    }
    return {data(), size};
  }

 private:
  using Elements = Element[];  // NOLINT(modernize-avoid-c-arrays)

  std::unique_ptr<Elements> memory_;
  std::size_t size_ = 0;
};

/// A matrix product that is being put together, with room for its weights.
class Product {
 public:
  static constexpr std::size_t most_rows = kernels::max_generation_size;

  Product() {}  // Leaves the lists unset, which a lone packet would feel.

  /// Begins anew. The caller then sets each of the inputs returned.
  std::span<const Element*> start(std::size_t inputs, std::size_t length) {
    input_count_ = inputs;
    length_ = length;
    rows_ = 0;
    return std::span(inputs_).first(inputs);
  }

  /// `output` will be the sum of weights[i] * input i.
  void add_row(const Element* weights, Element* output) {
    weights_[rows_] = weights;
    widths_[rows_] = static_cast<std::uint32_t>(input_count_);
    outputs_[rows_++] = output;
  }

  [[nodiscard]] kernels::MatrixProduct matrix() const {
    return {{inputs_.data(), input_count_},
            {weights_.data(), rows_},
            {widths_.data(), rows_},
            {outputs_.data(), rows_},
            length_};
  }

  AlignedBytes vectors;  ///< The new packets' coefficients.
  AlignedBytes scratch;  ///< Whatever else the product reads.

 private:
  std::array<const Element*, kernels::max_generation_size> inputs_;
  std::array<const Element*, most_rows> weights_;
  std::array<std::uint32_t, most_rows> widths_;
  std::array<Element*, most_rows> outputs_;
  std::size_t input_count_ = 0;
  std::size_t rows_ = 0;
  std::size_t length_ = 0;
};

}  // namespace popnetcod::codec
