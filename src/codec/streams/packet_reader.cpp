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

void PacketReader::drain() {
  while (!is_finished_) next();
}

bool PacketReader::find_beginning() {
  if (unread_.empty() || (unread_.size() < header_bytes && !has_ended_)) return false;
  WirePacket packet;
  if (first_header_.empty()) {
    first_defect_ = read_packet(unread_, packet);
    if (first_defect_ == Defect::cut_short && !has_ended_) return false;
    const ConstBytes header = unread_.first(std::min(header_bytes, unread_.size()));
    first_header_.assign(header.begin(), header.end());
  }
  is_sure_ = first_defect_ == Defect::none;
  for (; !is_sure_ && searched_ <= 2 * longest_packet; ++searched_) {
    if (searched_ + header_bytes > unread_.size()) return has_ended_;
    const ConstBytes rest = unread_.subspan(searched_);
    if (!name_same_data(first_header_, rest)) continue;
    const Defect defect = read_packet(rest, packet);
    if (defect == Defect::cut_short && !has_ended_) return false;
    is_sure_ = defect == Defect::none;
    if (is_sure_) skip(searched_);
  }
  return true;
}

void PacketReader::scan() {
  // Each packet may open a generation, which takes far more memory than a tiny packet.
  constexpr std::size_t most_packets = 2048;
  has_begun_ = has_begun_ || find_beginning();
  while (has_begun_ && !unread_.empty() && packets_.size() < most_packets) {
    WirePacket packet;
    const Defect defect = read_packet(unread_, packet);
    if (defect == Defect::cut_short && !has_ended_) return;
    if (defect != Defect::none) {
      skip_damage();
    } else if (position_ + packet.bytes.size() <= damage_end_ && !name_same_data(first_header_, packet.bytes)) {
      skip(packet.bytes.size());
    } else {
      accept(packet);
    }
  }
}

void PacketReader::skip_damage() {
  constexpr std::size_t longest_search_for_first = 16 * longest_packet;
  if (skipped_bytes_ == 0 && own_ > 0) {
    damage_end_ = position_ + last_packet_bytes_;
  } else if (name_same_data(first_header_, unread_)) {
    damage_end_ = position_ + claimed_bytes(unread_);
  }
  skip(static_cast<std::size_t>(std::find(unread_.begin() + 1, unread_.end(), packet_mark) - unread_.begin()));
  if (own_ == 0 && skipped_bytes_ > longest_search_for_first) refuse_input();
}

void PacketReader::skip(std::size_t bytes) {
  unread_ = unread_.subspan(bytes);
  position_ += bytes;
  skipped_bytes_ += bytes;
  unbroken_bytes_ = 0;
}

void PacketReader::accept(const WirePacket& packet) {
  const std::size_t size = packet.bytes.size();
  count_damage(last_packet_bytes_ = size);
  if (receiver_.admit(packet.header)) {
    if (own_++ == 0) {
      first_header_.assign(packet.bytes.begin(), packet.bytes.begin() + header_bytes);
      first_position_ = position_;
    }
    packets_.push_back(packet);
    unbroken_bytes_ += size;
    if (unbroken_bytes_ > kernels::max_packet_size) is_sure_ = true;  // No payload could hold them.
  } else {
    unbroken_bytes_ = 0;
    if (foreign_++ == 0) {
      first_objection_ = receiver_.known().objection(packet.header);
      first_foreign_position_ = position_;
    }
  }
  unread_ = unread_.subspan(size);
  position_ += size;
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
  is_finished_ = true;
  if (own_ == 0) refuse_input();
  if (!is_sure_ && foreign_ > 0)
    throw std::runtime_error(fmt::format(
        "{} begins with damage and has packets of different data, so it is unclear which is meant; choose with "
        "`tail -c +{}` or `tail -c +{}`",
        ends_.name, first_position_ + 1, first_foreign_position_ + 1));
  if (!is_sure_ && skipped_bytes_ > 0)
    throw std::runtime_error(fmt::format(
        "{} begins and ends with damage, so its packets may be only the content of a damaged one; to take them "
        "anyway, use `tail -c +{}`",
        ends_.name, first_position_ + 1));
  count_damage(last_packet_bytes_);
  if (damaged_ > 0) ends_.warn(fmt::format("{}: skipped {}", ends_.name, text::counted(damaged_, "damaged packet")));
  if (foreign_ == 0) return;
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
