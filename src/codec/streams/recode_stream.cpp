#include <fmt/format.h>

#include "base/random.hpp"
#include "codec/arguments.hpp"
#include "codec/relay.hpp"
#include "codec/streams/packet_reader.hpp"
#include "codec/streams/packet_writer.hpp"

namespace popnetcod::codec {

void recode_stream(const Ends& ends, const RecoderOptions& options, double redundancy, double drop,
                   std::size_t memory) {
  Relay relay(options);
  Random losses(seed_or_drawn(options.seed), Purpose::loss);
  PacketReader reader(ends, relay);
  RankCheck check(relay.multiplier().arithmetic());
  PacketWriter writer(ends, check, [&](const Bursts& bursts, Bytes packets) { relay.emit(bursts, packets); });

  // The lowest unfinished generations have waited longest, so they make room first.
  const auto pass_on = [&](std::size_t room) {
    std::size_t waiting = 0;
    for (const auto& [number, generation] : relay.held())
      waiting += generation.is_complete() ? 0 : generation.footprint();
    std::vector<std::uint64_t> passed;
    for (const auto& [number, generation] : relay.held()) {
      if (!generation.is_complete()) {
        if (waiting <= room) continue;
        waiting -= generation.footprint();
      }
      const std::size_t count = with_redundancy(generation.rank(), redundancy);
      // What lacks rank already has a warning of its own.
      if (generation.is_complete()) check.expect(number, generation.rank(), count, relay.layout().field, true);
      writer.add(number, count, relay.packet_bytes());
      passed.push_back(number);
    }
    writer.flush();
    for (const std::uint64_t number : passed) relay.release(number);
  };

  for (;;) {
    std::vector<WirePacket>& packets = reader.next();
    if (packets.empty()) break;
    if (drop > 0) std::erase_if(packets, [&](const WirePacket&) { return losses.chance(drop); });
    relay.absorb(packets);
    pass_on(memory);
  }
  pass_on(0);
  check.warn(ends, relay.known().generations());
  if (const std::uint64_t all = relay.known().generations(); relay.finished().size() < all)
    ends.warn(fmt::format("{}: {} of {} generations were passed on below their full rank", ends.name,
                          all - relay.finished().size(), all));
}

}  // namespace popnetcod::codec
