#pragma once

#include <optional>

#include "codec/rows.hpp"
#include "kernels/code.hpp"

// Coefficient vectors. A `row` is one with its padding: kernels::padded(size) bytes, zero from `size` on.
namespace popnetcod::codec {

/// Fills the row with the `size` coefficients that `key` names. Returns false if they are all zero.
bool draw(std::uint64_t key, kernels::Code code, std::size_t size, Bytes row);

/// The position of the 1, if all else is zero.
std::optional<std::size_t> unit_position(ConstBytes coefficients);

/// Writes a symbol for each element, which must be of the field, and zero in the bits that are left.
void pack(ConstBytes elements, kernels::Field field, Bytes packed);
Vector unpack(ConstBytes packed, kernels::Field field);

}  // namespace popnetcod::codec
