#include "ndn/repair.hpp"

namespace popnetcod::ndn {

void Ledger::skip_to(Number number) {
  if (entries_.empty()) first_ = static_cast<std::uint32_t>(number);
  while (next() != number) add({});
}

void Ledger::settle(Number number) {
  const std::uint32_t position = static_cast<std::uint32_t>(number) - first_;
  if (position < entries_.size()) entries_.nth(position).expiry = {};
}

Number Ledger::floor(Instant now) {
  for (; !entries_.empty() && entries_.front().expiry <= now; ++first_) entries_.pop();
  return Number{first_};
}

std::optional<std::pair<Number, Ledger::Entry>> Ledger::take_below(Number floor, Instant now) {
  const Number lowest = this->floor(now);
  if (static_cast<std::int32_t>(static_cast<std::uint32_t>(floor) - first_) <= 0) return std::nullopt;
  const Entry entry = entries_.front();
  settle(lowest);
  return std::pair(lowest, entry);
}

void Repair::note_sent(Face face, const Packet& interest, Duration packet_time, Instant now) {
  Books& books = faces_[index(face)];
  books.sent.add({now + lifetime_, interest.name, interest.generation_size});
  books.first_pause = std::max<Duration>(std::chrono::milliseconds(10), 2 * packet_time);
  probe_after(face, books.first_pause, now);
}

// An Interest that a router drops in silence stays open until it expires. Else it would be sent again and again.
void Repair::note_arrival(Face face, const Packet& packet, Instant now) {
  Books& books = faces_[index(face)];
  if (!packet.is_data && !packet.is_nack) {
    books.received.floor(now);
    books.received.skip_to(packet.number);
    if (!packet.is_probe) books.received.add({now + lifetime_});
  } else if (!packet.is_probe) {
    books.sent.settle(packet.number);
    probe_after(face, books.first_pause, now);
  }
}

Number Repair::note_answer(Face face, Number answered, Instant now) {
  received(face).settle(answered);
  return received(face).floor(now);
}

std::optional<Face> Repair::take_probe(Instant now) {
  while (next_probe() <= now) {
    const auto [time, face] = alarms_.top();
    alarms_.pop();
    Books& books = faces_[index(face)];
    if (time != books.alarm) continue;
    books.alarm = never;
    if (books.sent.floor(now) == books.sent.next()) continue;
    if (books.probe_at > now) {
      alarms_.emplace(books.alarm = books.probe_at, face);
    } else {
      probe_after(face, 2 * books.pause, now);
      return face;
    }
  }
  return std::nullopt;
}

void Repair::probe_after(Face face, Duration pause, Instant now) {
  Books& books = faces_[index(face)];
  books.pause = pause;
  books.probe_at = now + pause;
  if (books.probe_at < books.alarm) alarms_.emplace(books.alarm = books.probe_at, face);
}

}  // namespace popnetcod::ndn
