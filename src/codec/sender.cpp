#include "codec/sender.hpp"

#include <fmt/format.h>

namespace popnetcod::codec {

std::size_t require_room(const PacketCounts& counts, std::size_t packet_bytes, ConstBytes buffer) {
  __uint128_t packets = 0;
  for (const auto& [generation, count] : counts) packets += count;
  if (packets * packet_bytes <= buffer.size()) return static_cast<std::size_t>(packets) * packet_bytes;
  throw InputError(fmt::format("codec: the buffer has {} bytes, but must have {} for {} packets", buffer.size(),
                               packets * packet_bytes, packets));
}

}  // namespace popnetcod::codec
