#pragma once

#include <array>
#include <bit>
#include <queue>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/prefetch.hpp"
#include "base/units.hpp"

namespace popnetcod::engine {

/// Future events, grouped into steps of equal length and unordered within one. Near steps are the buckets of
/// a wheel, so that an event costs one append; far events wait in a heap.
template <class Event>
class Calendar {
 public:
  static constexpr Duration longest_step = std::chrono::milliseconds(4);  // The wheel's span fits 32 bits.

  explicit Calendar(Duration step) : step_(static_cast<std::uint32_t>(step.count())), lists_(1) {}

  void add(const Event& event) { place_for(event.time).push_back(event); }

  /// The rest is for the caller to fill in, before any other call.
  Event& add_at(Instant time) {
    Event& event = place_for(time).emplace_back();
    event.time = time;
    prefetch_bytes(&event + 2);  // A list grows slowly, over many steps.
    return event;
  }

  /// The start of the first step that has an event.
  [[nodiscard]] Instant next_step() {
    sort_far_events();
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
  std::span<const Event> take(Instant start) {
    sort_far_events();
    skip_to(start);
    lists_[taken_].clear();
    if (wheel_[position_] != 0) {
      spare_.push_back(std::exchange(taken_, std::exchange(wheel_[position_], 0) - 1));
      occupied_[position_ / 64] &= ~(std::uint64_t{1} << (position_ % 64));
    }
    for (; !far_.empty() && far_.top().time < start + Duration(step_); far_.pop()) lists_[taken_].push_back(far_.top());
    skip_to(start + Duration(step_));
    return lists_[taken_];
  }

 private:
  static constexpr std::size_t buckets = 1024;

  struct Later {
    bool operator()(const Event& left, const Event& right) const { return left.time > right.time; }
  };

  std::vector<Event>& place_for(Instant time) {
    const std::int64_t offset = (time - current_).count();
    if (offset < 0) throw std::logic_error("an event arrived in the past");
    if (offset >= std::int64_t{step_} * std::int64_t{buckets}) return newly_far_;
    const std::size_t bucket = (position_ + static_cast<std::uint32_t>(offset) / step_) % buckets;
    if (wheel_[bucket] == 0) {
      occupied_[bucket / 64] |= std::uint64_t{1} << (bucket % 64);
      if (spare_.empty()) add_list();
      wheel_[bucket] = static_cast<std::uint16_t>(spare_.back() + 1);
      spare_.pop_back();
    }
    return lists_[wheel_[bucket] - 1];
  }

  [[gnu::noinline]] void add_list() {
    spare_.push_back(static_cast<std::uint32_t>(lists_.size()));
    lists_.emplace_back();
  }

  void sort_far_events() {
    for (const Event& event : newly_far_) far_.push(event);
    newly_far_.clear();
  }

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
  std::vector<std::vector<Event>> lists_;
  std::vector<std::uint32_t> spare_;  ///< Lists that were emptied, the last while its memory is still in cache.
  std::uint32_t taken_ = 0;
  std::vector<Event> newly_far_;
  std::priority_queue<Event, std::vector<Event>, Later> far_;
  std::array<std::uint16_t, buckets> wheel_{};  ///< Each bucket's list, from 1.
};

}  // namespace popnetcod::engine
