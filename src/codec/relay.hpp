#pragma once

#include "codec/receiver.hpp"
#include "codec/sender.hpp"

namespace popnetcod::codec {

/// A receiver that makes fresh combinations of what it holds.
class Relay : public Receiver {
 public:
  explicit Relay(const RecoderOptions& options);

  [[nodiscard]] std::size_t packet_bytes() const {
    return known().has_begun() ? codec::packet_bytes(layout(), PacketKind::recoded) : 0;
  }
  /// The bursts' generations must be held. Their numbers are not used: a relay counts all its packets as one series.
  void emit(const Bursts& bursts, Bytes packets);

 private:
  void prepare(const Burst& burst, Bytes packets, Product& product) const;

  std::uint64_t key_;
  std::uint64_t sent_ = 0;
};

}  // namespace popnetcod::codec
