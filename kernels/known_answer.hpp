#pragma once

#include "kernels/backend.hpp"

namespace popnetcod::kernels {

/// Puts every kind of operation to the back end, and hashes all that can be seen of the results.
std::uint64_t hash_of_answers(Backend& backend);

/// What the scalar reference gives, which takes too long to ask at every start. A test holds the two together.
inline constexpr std::uint64_t known_hash = 0x60A946B82CF3CBF9;

/// Throws std::runtime_error if the back end gives another.
void require_known_answers(Backend& backend);

}  // namespace popnetcod::kernels
