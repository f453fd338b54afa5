#pragma once

#include <algorithm>
#include <utility>

#include "codec/sender.hpp"
#include "codec/streams/streams.hpp"

namespace popnetcod::codec {

/// Has packets made and written a batch at a time, however many are asked for.
class PacketWriter {
 public:
  using Make = std::function<void(const Bursts&, Bytes)>;

  PacketWriter(const Ends& ends, Make make) : ends_(ends), make_(std::move(make)) {}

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
    make_(std::exchange(bursts_, {}), packets);
    ends_.write(packets);
  }

 private:
  const Ends& ends_;
  Make make_;
  Bursts bursts_;
  std::size_t packet_bytes_ = 0;
  AlignedBytes buffer_;
};

}  // namespace popnetcod::codec
