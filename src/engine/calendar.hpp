#pragma once

#include <array>
#include <bit>
#include <queue>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/units.hpp"

namespace popnetcod::engine {

/// Future events, grouped into steps of equal length and unordered within one. Near steps are the buckets of
/// a wheel, so that an event costs one append; far events wait in a heap.
template <class Event>
class Calendar {
 public:
  static constexpr Duration longest_step = std::chrono::milliseconds(4);  // The wheel's span fits 32 bits.

  explicit Calendar(Duration step) : step_(static_cast<std::uint32_t>(step.count())) {}

  void add(const Event& event) {
    const std::int64_t offset = (event.time - current_).count();
    if (offset < 0) throw std::logic_error("an event arrived in the past");
    if (offset >= std::int64_t{step_} * std::int64_t{buckets}) {
      far_.push(event);
      return;
    }
    const std::size_t bucket = (position_ + static_cast<std::uint32_t>(offset) / step_) % buckets;
    std::vector<Event>& events = wheel_[bucket];
    if (events.empty()) {
      occupied_[bucket / 64] |= std::uint64_t{1} << (bucket % 64);
      if (!spare_.empty()) {
        events.swap(spare_.back());
        spare_.pop_back();
      }
    }
    events.push_back(event);
  }

  /// The start of the first step that has an event.
  [[nodiscard]] Instant next_step() const {
    const Instant near = next_on_wheel();
    if (far_.empty() || far_.top().time >= near) return near;
    return far_.top().time - far_.top().time.time_since_epoch() % Duration(step_);
  }

  /// Turns to the step that begins at `start`. No event may lie before it.
  void skip_to(Instant start) {
    if (start <= current_) return;
    const auto passed = static_cast<std::uint64_t>((start - current_).count());
    position_ = (position_ + (passed == step_ ? 1 : passed / step_)) % buckets;
    current_ = start;
  }

  /// Removes the events of the step that begins at `start`. They stay valid until the next call.
  const std::vector<Event>& take(Instant start) {
    skip_to(start);
    taken_.clear();
    if (!wheel_[position_].empty()) {
      spare_.push_back(std::exchange(taken_, std::exchange(wheel_[position_], {})));
      occupied_[position_ / 64] &= ~(std::uint64_t{1} << (position_ % 64));
    }
    for (; !far_.empty() && far_.top().time < start + Duration(step_); far_.pop()) taken_.push_back(far_.top());
    skip_to(start + Duration(step_));
    return taken_;
  }

 private:
  static constexpr std::size_t buckets = 1024;

  struct Later {
    bool operator()(const Event& left, const Event& right) const { return left.time > right.time; }
  };

  [[nodiscard]] Instant next_on_wheel() const {
    for (std::size_t ahead = 0; ahead < buckets;) {
      const std::size_t bucket = (position_ + ahead) % buckets;
      const std::uint64_t bits = occupied_[bucket / 64] >> (bucket % 64);
      if (bits != 0) return current_ + Duration(step_) * (static_cast<std::int64_t>(ahead) + std::countr_zero(bits));
      ahead += 64 - bucket % 64;
    }
    return never;
  }

  std::uint32_t step_;
  Instant current_{};
  std::size_t position_ = 0;
  std::array<std::uint64_t, buckets / 64> occupied_{};
  std::vector<std::vector<Event>> spare_;  ///< Emptied buckets: their memory is still in cache.
  std::vector<Event> taken_;
  std::priority_queue<Event, std::vector<Event>, Later> far_;
  std::array<std::vector<Event>, buckets> wheel_;
};

}  // namespace popnetcod::engine
