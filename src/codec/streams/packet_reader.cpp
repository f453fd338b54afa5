#include "codec/streams/packet_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "text/words.hpp"

namespace popnetcod::codec {

std::vector<WirePacket>& PacketReader::next() {
  packets_.clear();
  for (scan(); packets_.empty() && !has_ended_; scan()) refill();
  if (packets_.empty()) finish();
  return packets_;
}

void PacketReader::scan() {
  // Each packet may open a generation, which takes far more memory than a tiny packet.
  constexpr std::size_t most_packets = 2048;
  constexpr std::size_t longest_search_for_first = 16 * longest_packet;
  while (!unread_.empty() && packets_.size() < most_packets) {
    WirePacket packet;
    const Defect defect = read_packet(unread_, packet);
    if (defect == Defect::cut_short && !has_ended_) return;
    if (defect != Defect::none) {
      if (own_ == 0 && skipped_bytes_ == 0) first_defect_ = defect;
      const auto skipped =
          static_cast<std::size_t>(std::find(unread_.begin() + 1, unread_.end(), packet_mark) - unread_.begin());
      unread_ = unread_.subspan(skipped);
      skipped_bytes_ += skipped;
      if (own_ == 0 && skipped_bytes_ > longest_search_for_first) refuse_input();
      continue;
    }
    unread_ = unread_.subspan(packet.bytes.size());
    count_damage(last_packet_bytes_ = packet.bytes.size());
    if (receiver_.admit(packet.header)) {
      ++own_;
      packets_.push_back(packet);
    } else if (foreign_++ == 0) {
      first_objection_ = receiver_.known().objection(packet.header);
    }
  }
}

void PacketReader::refill() {
  const Bytes all(buffer_.data(), buffer_.size());
  if (!unread_.empty()) std::memmove(all.data(), unread_.data(), unread_.size());
  const std::size_t count = ends_.read(all.subspan(unread_.size()));
  has_ended_ = count == 0;
  unread_ = all.first(unread_.size() + count);
}

void PacketReader::count_damage(std::size_t packet_bytes) {
  if (skipped_bytes_ > 0) damaged_ += std::max<std::uint64_t>(1, (skipped_bytes_ + packet_bytes / 2) / packet_bytes);
  skipped_bytes_ = 0;
}

void PacketReader::finish() {
  if (own_ == 0) refuse_input();
  count_damage(last_packet_bytes_);
  if (damaged_ > 0) ends_.warn(fmt::format("{}: skipped {}", ends_.name, text::counted(damaged_, "damaged packet")));
  if (foreign_ == 0) return;
  // Data can itself hold packets, and a search after damage can find those first.
  if (first_defect_ != Defect::none)
    throw std::runtime_error(ends_.name +
                             " begins with damage and has packets of different data, so it is unclear which is meant");
  ends_.warn(fmt::format("{}: skipped {}; such a one {}", ends_.name, text::counted(foreign_, "foreign packet"),
                         first_objection_));
}

void PacketReader::refuse_input() const {
  if (first_defect_ == Defect::none) throw std::runtime_error(ends_.name + " is empty: there are no packets");
  if (first_defect_ == Defect::no_mark)
    throw InputError(ends_.name + " does not begin with packets; `popnetcod encode` makes them");
  throw std::runtime_error(
      fmt::format("{} does not begin with a sound packet: the first {}", ends_.name, describe(first_defect_)));
}

}  // namespace popnetcod::codec
