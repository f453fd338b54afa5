#pragma once

#include <vector>

#include "codec/receiver.hpp"
#include "codec/streams/streams.hpp"

namespace popnetcod::codec {

/// Finds a receiver's packets in a file or a pipe. After damage it looks for the next sound packet, a byte at a time.
/// Data can itself hold packets, so one that is found after damage may be only a part of a damaged payload.
class PacketReader {
 public:
  PacketReader(const Ends& ends, Receiver& receiver)
      : ends_(ends), receiver_(receiver), buffer_(batch_bytes + longest_packet) {}

  /// The next packets, which the receiver has admitted; none at the end. They last until the next call.
  /// Throws InputError for an input that is not packets at all.
  std::vector<WirePacket>& next();
  /// Reads the rest of the input, only to count what is wrong with it.
  void drain();
  /// Whether the packets so far are known not to be a part of a damaged one.
  [[nodiscard]] bool is_sure() const { return is_sure_; }

 private:
  /// If the input begins with damage, skips to a packet of the data that its first bytes name. False if it needs more
  /// input.
  bool find_beginning();
  void skip_damage();
  void accept(const WirePacket& packet);
  void skip(std::size_t bytes);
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

  bool has_begun_ = false;
  bool is_sure_ = false;
  bool is_finished_ = false;
  std::size_t searched_ = 1;
  std::vector<Element> first_header_;  ///< The first own packet's, and until then the input's first bytes.
  std::uint64_t position_ = 0;         ///< Of unread_ in the input.
  std::uint64_t damage_end_ = 0;       ///< Where the last damaged packet should end.
  std::uint64_t unbroken_bytes_ = 0;   ///< Of own packets in a row.
  std::uint64_t first_position_ = 0;
  std::uint64_t first_foreign_position_ = 0;
  std::uint64_t skipped_bytes_ = 0;
  std::size_t last_packet_bytes_ = 0;
  Defect first_defect_ = Defect::none;  ///< Of the input's first bytes.
  std::uint64_t own_ = 0;
  std::uint64_t damaged_ = 0;
  std::uint64_t foreign_ = 0;
  std::string first_objection_;
};

}  // namespace popnetcod::codec
