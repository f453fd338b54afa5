// Random Early Detection (Floyd and Jacobson, IEEE/ACM Transactions on Networking 1993, figure 2), counting packets.
// The defaults are ns-3's.
#include "base/portable_math.hpp"
#include "base/units.hpp"
#include "popnetcod/queue_discipline.hpp"

namespace popnetcod::net {
namespace {

class Red final : public QueueDiscipline {
 public:
  Red(LinkView& link, const PartParameters& values)
      : link_(link),
        low_(values.at("red.min_threshold")),
        high_(values.at("red.max_threshold")),
        weight_(values.at("red.weight")),
        top_chance_(values.at("red.max_probability")),
        typical_seconds_(8 * values.at("red.mean_packet_size") / link.bits_per_second()),
        is_gentle_(values.at("red.gentle") != 0),
        signal_(values.at("red.mark") != 0 ? Verdict::mark : Verdict::drop) {
    if (low_ >= high_) throw InputError("red.min_threshold: it must be below red.max_threshold");
  }

  Verdict judge(const OfferedPacket& packet) override {
    update_average(packet);
    const Verdict verdict = is_chosen() ? signal_ : Verdict::pass;
    const bool fits = packet.wait == Duration::zero() || packet.queued_packets < link_.capacity();
    if (verdict != Verdict::drop && fits)
      idle_from_ = packet.now + packet.wait + from_seconds(share(8 * packet.bytes, link_.bits_per_second()));
    return verdict;
  }

 private:
  /// An idle time counts as if packets of the mean size had found the queue empty throughout.
  void update_average(const OfferedPacket& packet) {
    if (packet.wait > Duration::zero()) {
      average_ += weight_ * (static_cast<double>(packet.queued_packets) - average_);
    } else if (average_ > 0 && packet.now > idle_from_) {
      average_ *= portable_pow(1 - weight_, to_seconds(packet.now - idle_from_) / typical_seconds_);
      idle_from_ = packet.now;
    }
  }

  /// The chance rises with each packet that passes, so that the gaps between drops are uniform.
  bool is_chosen() {
    if (average_ < low_) {
      passed_ = -1;
      return false;
    }
    const double chance = base_chance();
    if (chance < 1 && link_.random() * (1 - ++passed_ * chance) >= chance) return false;
    passed_ = 0;
    return true;
  }

  [[nodiscard]] double base_chance() const {
    if (average_ < high_) return top_chance_ * (average_ - low_) / (high_ - low_);
    return is_gentle_ ? top_chance_ + (1 - top_chance_) * (average_ - high_) / high_ : 1;
  }

  LinkView& link_;
  double low_;
  double high_;
  double weight_;
  double top_chance_;
  double typical_seconds_;
  bool is_gentle_;
  Verdict signal_;
  double average_ = 0;
  double passed_ = -1;  ///< The paper's `count`.
  Instant idle_from_{};
};

}  // namespace

QueueDisciplineInfo red() {
  using Kind = PartParameter::Kind;
  return {
      "red",
      "drop at random, the more the longer the queue has been on average",
      make_part<Red>,
      {{"red.min_threshold", Kind::number, 5, 0, 1e9, "Below this mean length of the queue, in packets, all pass."},
       {"red.max_threshold", Kind::number, 15, 1e-3, 1e9, "From this mean length on, all are dropped."},
       {"red.max_probability", Kind::number, 0.02, 0, 1, "The chance of a drop just below the upper threshold."},
       {"red.weight", Kind::number, 0.002, 1e-9, 1, "The weight of each arrival in the mean length."},
       {"red.mean_packet_size", Kind::count, 500, 1, 1e6, "Bytes. It sets how fast the mean falls on an idle link."},
       {"red.gentle", Kind::flag, 0, 0, 1, "The chance rises to 1 only at twice the upper threshold."},
       {"red.mark", Kind::flag, 0, 0, 1, "Mark packets instead of dropping them."}}};
}

}  // namespace popnetcod::net
