// CoDel (RFC 8289, section 5). The RFC judges a packet as it leaves the queue. That time is known when the packet
// comes, so it is judged then, by the clock of its departure.
#include <optional>

#include "base/units.hpp"
#include "popnetcod/queue_discipline.hpp"

namespace popnetcod::net {
namespace {

class Codel final : public QueueDiscipline {
 public:
  Codel(LinkView& link, const PartParameters& values)
      : capacity_(link.capacity()),
        target_(from_seconds(values.at("codel.target"))),
        interval_(from_seconds(values.at("codel.interval"))),
        signal_(values.at("codel.mark") != 0 ? Verdict::mark : Verdict::drop) {}

  Verdict judge(const OfferedPacket& packet) override {
    if (packet.wait > Duration::zero() && packet.queued_packets >= capacity_) return Verdict::pass;  // It won't fit.
    const Instant leaves = packet.now + packet.wait;
    const bool may_drop = has_stood(packet, leaves);
    const State before = std::exchange(state_, may_drop ? State::dropping : State::idle);
    if (before == State::entered) state_ = State::dropping;
    if (!may_drop || before == State::entered) return Verdict::pass;
    if (before == State::idle) return enter(leaves);
    if (before == State::dropped) drop_next_ = control_law(drop_next_);
    if (leaves < drop_next_) return Verdict::pass;
    ++count_;
    state_ = State::dropped;
    return signal_;
  }

 private:
  /// The last two are `dropping` just after a drop: the first of a spell, or a later one.
  enum class State : std::uint8_t { idle, dropping, entered, dropped };

  /// Whether the wait has been at or above the target for an interval. A queue of one packet is none. The RFC counts
  /// what waits behind the packet, which is not known yet, so this counts what waits ahead.
  bool has_stood(const OfferedPacket& packet, Instant leaves) {
    largest_packet_ = std::max(largest_packet_, packet.bytes);
    if (packet.wait < target_ || packet.queued_bytes <= largest_packet_) {
      above_until_.reset();
      return false;
    }
    if (!above_until_) above_until_ = leaves + interval_;
    return leaves >= *above_until_;
  }

  /// A spell that soon follows another starts at the rate that ended that one.
  Verdict enter(Instant leaves) {
    const std::uint64_t last_spell = count_ - first_count_;
    first_count_ = count_ = last_spell > 1 && leaves - drop_next_ < 16 * interval_ ? last_spell : 1;
    drop_next_ = control_law(leaves);
    state_ = State::entered;
    return signal_;
  }

  [[nodiscard]] Instant control_law(Instant from) const {
    return from + from_seconds(to_seconds(interval_) / std::sqrt(static_cast<double>(count_)));
  }

  std::size_t capacity_;
  Duration target_;
  Duration interval_;
  Verdict signal_;
  State state_ = State::idle;
  std::size_t largest_packet_ = 0;
  std::optional<Instant> above_until_;
  Instant drop_next_{};
  std::uint64_t count_ = 0;
  std::uint64_t first_count_ = 0;  ///< Of the last spell.
};

}  // namespace

QueueDisciplineInfo codel() {
  using Kind = PartParameter::Kind;
  return {"codel",
          "drop ever more often while packets wait longer than a target (RFC 8289)",
          make_part<Codel>,
          {{"codel.target", Kind::seconds, 0.005, 1e-6, 3600, "The wait that a queue may keep up."},
           {"codel.interval", Kind::seconds, 0.1, 1e-6, 3600,
            "How long the wait can stay above the target before the first drop."},
           {"codel.mark", Kind::flag, 0, 0, 1, "Mark packets instead of dropping them."}}};
}

}  // namespace popnetcod::net
