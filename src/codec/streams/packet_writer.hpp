#pragma once

#include <algorithm>
#include <utility>

#include "codec/sender.hpp"
#include "codec/streams/rank_check.hpp"
#include "codec/streams/streams.hpp"

namespace popnetcod::codec {

/// Has packets made and written a batch at a time, however many are asked for.
class PacketWriter {
 public:
  using Make = std::function<void(const Bursts&, Bytes)>;

  PacketWriter(const Ends& ends, RankCheck& check, Make make) : ends_(ends), check_(check), make_(std::move(make)) {}

  /// The generation must stay at hand until flush().
  void add(std::uint64_t generation, std::size_t count, std::size_t packet_bytes) {
    packet_bytes_ = packet_bytes;
    const std::size_t most = 4 * batch_bytes / packet_bytes;
    for (std::size_t done = 0; done < count;) {
      const std::size_t part = std::min(count - done, most - bursts_.packets());
      bursts_.add(generation, done, part);
      done += part;
      if (bursts_.packets() == most) flush();
    }
  }

  void flush() {
    if (bursts_.packets() == 0) return;
    const Bytes packets = buffer_.first(bursts_.packets() * packet_bytes_);
    const Bursts bursts = std::exchange(bursts_, {});
    make_(bursts, packets);
    for (const Burst& burst : bursts.list())
      check_.see(burst.generation, packets.subspan(burst.position * packet_bytes_, burst.count * packet_bytes_));
    ends_.write(packets);
  }

 private:
  const Ends& ends_;
  RankCheck& check_;
  Make make_;
  Bursts bursts_;
  std::size_t packet_bytes_ = 0;
  AlignedBytes buffer_;
};

}  // namespace popnetcod::codec
