#pragma once

#include <queue>

#include "base/ring.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// The Interests that have crossed a link in one direction, by number. Each end keeps one.
class Ledger {
 public:
  struct Entry {
    Instant expiry{};  ///< In the past once it is settled.
    content::NameId name{};
    std::uint16_t generation_size = 0;
  };

  [[nodiscard]] Number next() const { return id_at<Number>(first_ + entries_.size()); }
  /// The numbers before it that have not come never will, since links keep order.
  void skip_to(Number number);
  void add(const Entry& entry) { entries_.push(entry); }
  void settle(Number number);
  /// The lowest number that is neither settled nor expired; or the next.
  Number floor(Instant now);
  /// Settles the lowest open Interest below `floor`, if there is one, and returns it.
  std::optional<std::pair<Number, Entry>> take_below(Number floor, Instant now);

 private:
  std::uint32_t first_ = 0;
  Ring<Entry> entries_;
};

/// One node's books for hop-by-hop repair, which docs/protocols.md describes. Each answer carries a floor, and a link
/// keeps order. So an Interest below the floor that is still unanswered has been lost, or its answer has.
class Repair {
 public:
  Repair(std::size_t faces, Duration lifetime) : lifetime_(lifetime), faces_(faces) {}

  Ledger& received(Face face) { return faces_[index(face)].received; }
  Ledger& sent(Face face) { return faces_[index(face)].sent; }

  /// `packet_time` is what one Data packet takes on the link.
  void note_sent(Face face, const Packet& interest, Duration packet_time, Instant now);
  void note_arrival(Face face, const Packet& packet, Instant now);
  /// Settles the Interest that a packet answers, and returns the packet's floor.
  Number note_answer(Face face, Number answered, Instant now);

  /// No probe is due before this.
  [[nodiscard]] Instant next_probe() const { return alarms_.empty() ? never : alarms_.top().first; }
  /// A face that must be probed now, if there is one.
  std::optional<Face> take_probe(Instant now);

 private:
  struct Books {
    Ledger received;
    Ledger sent;
    Duration first_pause{};
    Duration pause{};
    Instant probe_at = never;
    Instant alarm = never;  ///< Its entry in `alarms_`, which is never after the probe.
  };
  using Alarm = std::pair<Instant, Face>;

  void probe_after(Face face, Duration pause, Instant now);

  Duration lifetime_;
  std::vector<Books> faces_;
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
};

/// Adds repair to a node of any kind and protocol, which need only have on_lost().
template <class Base>
class Repairing final : public Base {
 public:
  using Base::Base;
  using Next = typename Base::Next;

  Next receive(Face face, const Packet& packet) override {
    this->repair_->note_arrival(face, packet, this->now());
    if (!packet.is_probe) return finish(Base::receive(face, packet), face, packet);
    if (!packet.is_nack)
      this->send_probe(face, {.floor = this->repair_->received(face).floor(this->now()), .is_nack = true});
    return finish(Next::go_on, face, packet);
  }

  Next resume(Face face, const Packet& packet) override { return finish(Base::resume(face, packet), face, packet); }

  void wake() override {
    Base::wake();
    while (const std::optional<Face> face = this->repair_->take_probe(this->now()))
      this->send_probe(*face, {.number = this->repair_->sent(*face).next()});
    this->wake_by(this->repair_->next_probe());
  }

 private:
  Next finish(Next next, Face face, const Packet& packet) {
    if (next == Next::wait_for_batch || !(packet.is_data || packet.is_nack)) return next;
    while (const auto lost = this->repair_->sent(face).take_below(packet.floor, this->now()))
      this->on_lost(face, lost->second.name, lost->second.generation_size, lost->first);
    this->wake_by(this->repair_->next_probe());
    return next;
  }
};

}  // namespace popnetcod::ndn
