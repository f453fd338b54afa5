#include "codec/arguments.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <system_error>

#include "kernels/work.hpp"
#include "popnetcod/error.hpp"

namespace popnetcod::codec {

void require_count(const char* what, std::uint64_t count, std::uint64_t least, std::uint64_t most) {
  if (count >= least && count <= most) return;
  throw InputError(least == most ? fmt::format("codec: {} is {}, but must be {}", what, count, least)
                                 : fmt::format("codec: {} is {}, but must be from {} to {}", what, count, least, most));
}

void require_number(const char* what, double number, double least, double most) {
  if (number >= least && number <= most) return;
  throw InputError(fmt::format("codec: {} is {}, but must be from {} to {}", what, number, least, most));
}

void require_shape(std::size_t generation_size, std::size_t packet_size) {
  require_count("the generation size", generation_size, 1, kernels::max_generation_size);
  require_count("the packet size", packet_size, 1, kernels::max_packet_size);
}

kernels::Field field_of_order(std::size_t order) {
  using enum kernels::Field;
  for (const kernels::Field field : {gf2, gf4, gf16, gf256}) {
    if (order_of(field) == order) return field;
  }
  throw InputError(fmt::format("codec: the field is {}, but must be 2, 4, 16 or 256", order));
}

std::size_t with_redundancy(std::size_t packets, double redundancy) {
  require_number("the redundancy", redundancy, 0, most_redundancy);
  // In binary 0.07 * 100 is a little over 7, which must not become 8.
  return packets + static_cast<std::size_t>(std::ceil(redundancy * static_cast<double>(packets) * (1 - 1e-12)));
}

std::uint64_t seed_or_drawn(std::optional<std::uint64_t> seed) {
  if (seed) return *seed;
  std::uint64_t drawn = 0;
  if (getentropy(&drawn, sizeof drawn) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot draw a seed");
  return drawn;
}

}  // namespace popnetcod::codec
