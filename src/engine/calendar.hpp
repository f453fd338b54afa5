#pragma once

#include <array>
#include <bit>
#include <deque>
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
///
/// A bucket is a chain of small pages from one pool. Most buckets hold a few events and each in turn holds many, so a
/// vector for each would grow to the largest step's size.
template <class Event>
class Calendar {
 public:
  using Events = std::span<const Event>;

  static constexpr Duration longest_step = std::chrono::milliseconds(4);  // The wheel's span fits 32 bits.

  explicit Calendar(Duration step) : step_(static_cast<std::uint32_t>(step.count())) {}

  void add(const Event& event) { place_for(event.time) = event; }

  /// The rest is for the caller to fill in, before any other call.
  Event& add_at(Instant time) {
    Event& event = place_for(time) = {};
    event.time = time;
    prefetch_bytes(&event + 1);  // A page fills slowly, over many steps.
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

  /// Removes the events of the step that begins at `start`, in pieces. They stay valid until the next call.
  std::span<const Events> take(Instant start) {
    sort_far_events();
    skip_to(start);
    for (Page* page = taken_.newest; page != nullptr; page = page->older) spare_.push_back(page);
    for (; !far_.empty() && far_.top().time < start + Duration(step_); far_.pop()) add(far_.top());
    taken_ = std::exchange(wheel_[position_], {});
    occupied_[position_ / 64] &= ~(std::uint64_t{1} << (position_ % 64));
    skip_to(start + Duration(step_));

    pieces_.clear();
    for (const Page* page = taken_.newest; page != nullptr; page = page->older)
      pieces_.emplace_back(page->events.data(), page == taken_.newest ? taken_.used : page_size);
    return pieces_;
  }

  /// How many events the wheel has memory for.
  [[nodiscard]] std::size_t capacity() const { return pages_.size() * page_size; }

 private:
  static constexpr std::size_t buckets = 1024;
  static constexpr std::size_t page_size = 32;

  struct Page {
    Page* older;
    std::array<Event, page_size> events;
  };

  struct Bucket {
    Page* newest = nullptr;
    std::size_t used = page_size;  ///< Of the newest page.
  };

  struct Later {
    bool operator()(const Event& left, const Event& right) const { return left.time > right.time; }
  };

  Event& place_for(Instant time) {
    const std::int64_t offset = (time - current_).count();
    if (offset < 0) throw std::logic_error("an event arrived in the past");
    if (offset >= std::int64_t{step_} * std::int64_t{buckets}) return newly_far_.emplace_back();
    const std::size_t position = (position_ + static_cast<std::uint32_t>(offset) / step_) % buckets;
    Bucket& bucket = wheel_[position];
    if (bucket.used == page_size) {
      occupied_[position / 64] |= std::uint64_t{1} << (position % 64);
      if (spare_.empty()) add_page();
      spare_.back()->older = bucket.newest;
      bucket = {spare_.back(), 0};
      spare_.pop_back();
    }
    return bucket.newest->events[bucket.used++];
  }

  [[gnu::noinline]] void add_page() { spare_.push_back(&pages_.emplace_back()); }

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
  std::deque<Page> pages_;
  std::vector<Page*> spare_;  ///< The last is reused first, while it is still in cache.
  Bucket taken_;
  std::vector<Events> pieces_;
  std::vector<Event> newly_far_;
  std::priority_queue<Event, std::vector<Event>, Later> far_;
  std::array<Bucket, buckets> wheel_{};
};

}  // namespace popnetcod::engine
