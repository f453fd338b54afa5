#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "kernels/code.hpp"

// Checks of what a caller gives. Each throws InputError.
namespace popnetcod::codec {

inline constexpr double most_redundancy = 1000;
inline constexpr double least_density = 1.0 / kernels::Code::dense;
inline constexpr std::size_t most_threads = 1024;

void require_count(const char* what, std::uint64_t count, std::uint64_t least, std::uint64_t most);
void require_number(const char* what, double number, double least, double most);
void require_shape(std::size_t generation_size, std::size_t packet_size);
kernels::Field field_of_order(std::size_t order);

/// packets * (1 + redundancy), rounded up.
std::size_t with_redundancy(std::size_t packets, double redundancy);
/// The caller's, or else one from the system's entropy.
std::uint64_t seed_or_drawn(std::optional<std::uint64_t> seed);

}  // namespace popnetcod::codec
