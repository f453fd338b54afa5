#pragma once

#include <vector>

#include "codec/receiver.hpp"
#include "codec/streams/streams.hpp"

namespace popnetcod::codec {

/// Finds a receiver's packets in a file or a pipe. After damage it looks for the next sound packet, a byte at a time.
class PacketReader {
 public:
  PacketReader(const Ends& ends, Receiver& receiver)
      : ends_(ends), receiver_(receiver), buffer_(batch_bytes + longest_packet) {}

  /// The next packets, which the receiver has admitted; none at the end. They last until the next call.
  /// Throws InputError for an input that is not packets at all.
  std::vector<WirePacket>& next();

 private:
  void scan();
  void refill();
  /// Counts the bytes skipped since the last sound packet as damaged ones of about this size.
  void count_damage(std::size_t packet_bytes);
  void finish();
  [[noreturn]] void refuse_input() const;

  const Ends& ends_;
  Receiver& receiver_;
  AlignedBytes buffer_;
  Bytes unread_;
  bool has_ended_ = false;
  std::vector<WirePacket> packets_;

  std::uint64_t skipped_bytes_ = 0;
  std::size_t last_packet_bytes_ = 0;
  Defect first_defect_ = Defect::none;  ///< Of the input's first bytes.
  std::uint64_t own_ = 0;
  std::uint64_t damaged_ = 0;
  std::uint64_t foreign_ = 0;
  std::string first_objection_;
};

}  // namespace popnetcod::codec
