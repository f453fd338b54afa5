#pragma once

#include <algorithm>
#include <optional>

#include "base/random.hpp"
#include "base/ring.hpp"
#include "base/units.hpp"
#include "engine/far_end.hpp"
#include "net/link_schedule.hpp"
#include "net/loss.hpp"
#include "net/managed_queue.hpp"

namespace popnetcod::net {

struct LinkModel {
  BitRate rate;
  Duration delay{};
  std::uint32_t queue = 0;  ///< Packets that can wait, besides the one being sent.
  Loss loss;
  std::shared_ptr<const LinkSchedule> schedule{};  ///< Null if nothing happens to it.
  bool is_inner = false;  ///< From a node with several roles to its hidden source or client. No metric counts it.

  [[nodiscard]] bool can_lose() const { return loss.rate > 0 || (schedule && !schedule->losses.empty()); }
  /// At its fastest.
  [[nodiscard]] double nanoseconds_per_byte() const {
    return 8e9 / (schedule && schedule->rates ? schedule->rates->fastest() : static_cast<double>(rate.bits_per_second));
  }
  /// The least time that a packet needs on an idle link.
  [[nodiscard]] Duration latency(std::size_t bytes) const;
};

/// Never 0, so that one link's packets arrive at distinct times.
inline Duration serialization_time(double nanoseconds_per_byte, std::size_t bytes) {
  return Duration(std::max<std::int64_t>(1, std::llrint(nanoseconds_per_byte * static_cast<double>(bytes))));
}

inline Duration LinkModel::latency(std::size_t bytes) const {
  return delay + serialization_time(nanoseconds_per_byte(), bytes);
}

struct LinkCounters {
  std::uint64_t sent = 0;  ///< Offered to the link, whatever became of them.
  std::uint64_t bytes = 0;
  Duration busy{};
  std::uint64_t overflowed = 0;  ///< Or dropped by the queue's discipline.
  std::uint64_t lost = 0;
  std::uint64_t cut_off = 0;  ///< Still on their way at the time limit.
  std::uint64_t marked = 0;
  double waited = 0;  ///< Nanoseconds in the queue, over the packets that got into it.

  [[nodiscard]] std::uint64_t accepted() const { return sent - overflowed; }

  void add(const LinkCounters& other) {
    using Own = LinkCounters;
    for (const auto count : {&Own::sent, &Own::bytes, &Own::overflowed, &Own::lost, &Own::cut_off, &Own::marked})
      this->*count += other.*count;
    busy += other.busy;
    waited += other.waited;
  }
};

/// One direction of a link. It belongs to the sender: a packet's fate is known the moment it is offered, so
/// queueing costs no events.
class alignas(64) Link {
 public:
  Link(const LinkModel& model, engine::FarEnd far_end, Random random, std::unique_ptr<ManagedQueue> managed = nullptr)
      : nanoseconds_per_byte_(model.nanoseconds_per_byte()),
        delay_(model.delay),
        far_end_(far_end),
        queue_(model.queue),
        is_plain_(model.loss.rate == 0 && !model.schedule && !managed),
        is_inner_(model.is_inner),
        loss_(model.loss),
        schedule_(model.schedule),
        random_(random),
        managed_(std::move(managed)) {}

  /// The time of arrival, if the packet gets there before `limit`.
  [[gnu::always_inline]] std::optional<Instant> transmit(Instant now, std::size_t bytes, Instant limit,
                                                         bool is_data = false) {
    ++counters_.sent;
    counters_.bytes += bytes;
    if (!is_plain_ && managed_ && !passes(now, bytes, is_data)) return drop(counters_.overflowed);
    if (idle_from_ <= now) {
      waiting_.clear();
    } else {
      if ((waiting_.is_full() || waiting_.size() >= queue_) && !has_room(now)) return drop(counters_.overflowed);
      waiting_.push(idle_from_);
      counters_.waited += static_cast<double>((idle_from_ - now).count());
    }
    const Instant start = std::min(std::max(now, idle_from_), far_future);
    idle_from_ = start + serialization_time(nanoseconds_per_byte_, bytes);
    if (!is_plain_ && schedule_ && schedule_->rates)
      idle_from_ = std::max(idle_from_, start + schedule_->rates->time_for(bytes, start));
    counters_.busy += std::min(idle_from_, limit) - std::min(start, limit);
    if (!is_plain_) counters_.marked += has_marked_ ? 1 : 0;
    if (!is_plain_ && loses(bytes)) return drop(counters_.lost);  // It still takes link time.
    if (idle_from_ + delay_ >= limit) return drop(counters_.cut_off);
    return idle_from_ + delay_;
  }

  [[nodiscard]] bool is_inner() const { return is_inner_; }
  /// Whether its discipline marked the last packet.
  [[nodiscard]] bool has_marked() const { return has_marked_; }
  /// When it will have sent all that it has been offered.
  [[nodiscard]] Instant idle_from() const { return idle_from_; }
  /// The packets that wait at a time which is not before the last offer.
  [[nodiscard]] std::size_t queued_at(Instant time) const {
    std::size_t queued = 0;
    while (queued < waiting_.size() && waiting_.nth(waiting_.size() - 1 - queued) > time) ++queued;
    return queued;
  }
  [[nodiscard]] Duration least_time_for(std::size_t bytes) const {
    return serialization_time(nanoseconds_per_byte_, bytes);
  }
  [[nodiscard]] const engine::FarEnd& far_end() const { return far_end_; }
  [[nodiscard]] const LinkCounters& counters() const { return counters_; }

 private:
  static constexpr Instant far_future{Duration::max() / 2};  ///< So that no queue can overflow the clock.

  static std::nullopt_t drop(std::uint64_t& counter) {
    ++counter;
    return std::nullopt;
  }

  [[gnu::noinline]] bool passes(Instant now, std::size_t bytes, bool is_data) {
    const QueueDiscipline::Verdict verdict = managed_->judge(now, std::max(now, idle_from_), bytes, is_data);
    has_marked_ = verdict == QueueDiscipline::Verdict::mark;
    return verdict != QueueDiscipline::Verdict::drop;
  }

  [[gnu::noinline]] bool has_room(Instant now) {
    while (!waiting_.empty() && waiting_.front() <= now) waiting_.pop();
    return waiting_.size() < queue_;
  }

  /// The sender does not know of a failure. What counts is whether the link is down when the last bit would arrive.
  [[gnu::noinline]] bool loses(std::size_t bytes) {
    if (schedule_ && schedule_->is_down(idle_from_ + delay_)) return true;
    const Loss loss = schedule_ ? schedule_->loss_at(idle_from_ + delay_, loss_) : loss_;
    if (loss.rate == 0 || (loss.run > 0 && loss.rate == 1)) {
      was_lost_.reset();
      return loss.rate > 0;
    }
    if (loss.unit == Loss::Unit::packet) return loss.run == 0 ? random_.chance(loss.rate) : loses_in_runs(loss);
    if (loss.unit == Loss::Unit::burst) {
      if (random_.chance(loss.rate)) burst_left_ = static_cast<std::uint32_t>(1 + random_.below(4));
      if (burst_left_ == 0) return false;
      --burst_left_;
      return true;
    }
    const auto units = static_cast<double>(loss.unit == Loss::Unit::bit ? 8 * bytes : bytes);
    return !random_.chance(portable_pow(1 - loss.rate, units));
  }

  /// Gilbert's two states, which change from packet to packet.
  bool loses_in_runs(const Loss& loss) {
    return was_lost_.emplace(random_.chance(!was_lost_ ? loss.rate : *was_lost_ ? 1 - 1 / loss.run : loss.onset()));
  }

  Instant idle_from_{};
  double nanoseconds_per_byte_;
  Duration delay_;
  engine::FarEnd far_end_;
  std::uint32_t queue_;
  bool is_plain_;  ///< Spares most links a look at their last cache line.
  bool is_inner_;
  bool has_marked_ = false;
  Ring<Instant> waiting_;  ///< When each queued packet starts to be sent. Those that have are removed only for room.
  LinkCounters counters_;
  Loss loss_;
  std::shared_ptr<const LinkSchedule> schedule_;
  Random random_;
  std::uint32_t burst_left_ = 0;
  std::optional<bool> was_lost_;           ///< The last packet, if there was one that could be.
  std::unique_ptr<ManagedQueue> managed_;  ///< Null for drop-tail.
};

}  // namespace popnetcod::net
