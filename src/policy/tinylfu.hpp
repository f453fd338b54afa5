#pragma once

#include "policy/evictions.hpp"
#include "policy/queues.hpp"

namespace popnetcod::policy {

/// A count-min sketch with four counters for each key, which count to 15. It grows with the entries that it serves.
class FrequencySketch {
 public:
  void serve(std::size_t entries) {
    // Both halves start as the old table, so that no estimate changes.
    for (std::size_t size = counters_.size(); size < 16 * entries; size *= 2) {
      counters_.resize(2 * size);
      std::copy_n(counters_.data(), size, &counters_[size]);
    }
  }

  /// Halves all counters once a period.
  void count(std::uint64_t key, std::size_t period) {
    for (std::size_t i = 0; i < 4; ++i) counters_[place(key, i)] += counters_[place(key, i)] < 15 ? 1 : 0;
    if (++counted_ < period) return;
    counted_ = 0;
    for (std::uint8_t& counter : counters_) counter /= 2;
  }

  [[nodiscard]] std::uint8_t estimate(std::uint64_t key) const {
    return std::min(
        {counters_[place(key, 0)], counters_[place(key, 1)], counters_[place(key, 2)], counters_[place(key, 3)]});
  }

 private:
  [[nodiscard]] std::size_t place(std::uint64_t key, std::size_t i) const {
    return kernels::random_word(key, i) & (counters_.size() - 1);
  }

  std::vector<std::uint8_t> counters_ = std::vector<std::uint8_t>(1024);
  std::size_t counted_ = 0;
};

/// W-TinyLFU (Einziger, Friedman, Manes; ACM Transactions on Storage 2017), with a fixed window. What leaves the window
/// takes the place of a name on probation only if it has been requested more often.
class TinyLfu : public Eviction {
 public:
  using Eviction::Eviction;
  static constexpr bool finishes_victim = true;

  void requested(Slot name) {
    sketch_.count(identity(router_.parts(name)), 10 * std::max(entries_, router_.capacity() / router_.weight(name)));
    if (lists_.of(name) == none) return;
    lists_.move(name, lists_.of(name) == window ? window : shielded);
    while (lists_.weight(shielded) > 0.8 * (1 - window_share) * room()) lists_.move(lists_.oldest(shielded), probation);
  }

  void arriving(Slot name) {
    lists_.move(newest_ = name, window);
    is_bulk_ = comes_in_bulk(router_, name);
    sketch_.serve(++entries_);
  }

  void entered(Slot /*name*/) {
    while (!has_evicted_ && window_overflows()) lists_.move(lists_.oldest(window), probation);
  }

  void left(Slot name) {
    lists_.move(name, none);
    --entries_;
  }

  Slot victim() {
    has_evicted_ = true;
    while (window_overflows() && has_free_place_for(lists_.oldest(window)))
      lists_.move(lists_.oldest(window), probation);
    const Slot holder = lists_.oldest(!lists_.is_empty(probation)  ? probation
                                      : !lists_.is_empty(shielded) ? shielded
                                                                   : window);
    if (!window_overflows()) return holder;
    const Slot candidate = lists_.oldest(window);
    if (frequency(candidate) <= frequency(holder)) return candidate;
    if (candidate != newest_) lists_.move(candidate, probation);  // The newest must beat each that it pushes out.
    return holder;
  }

 private:
  enum class List : std::uint8_t { window, probation, shielded, none };  // The paper's "protected" is a keyword.
  using enum List;
  static constexpr double window_share = 0.01;

  [[nodiscard]] double room() const {
    return lists_.room(lists_.weight(window) + lists_.weight(probation) + lists_.weight(shielded));
  }
  /// A name that comes packet by packet has room in it while it is the newest, however large it is.
  [[nodiscard]] bool window_overflows() const {
    return lists_.weight(window) > window_share * room() && (is_bulk_ || lists_.oldest(window) != newest_);
  }
  /// Behind the window. A large object needs room before the store is full.
  [[nodiscard]] bool has_free_place_for(Slot name) const {
    const double taken = lists_.weight(probation) + lists_.weight(shielded);
    const double main_room = (1 - window_share) * static_cast<double>(router_.capacity());
    return taken == 0 ||
           (is_bulk_ && name != newest_ && taken + static_cast<double>(router_.weight(name)) <= main_room);
  }
  [[nodiscard]] std::uint8_t frequency(Slot name) const { return sketch_.estimate(identity(router_.parts(name))); }

  Queues<List> lists_{router_};
  FrequencySketch sketch_;
  Slot newest_ = no_slot;
  std::size_t entries_ = 0;
  bool is_bulk_ = false;  ///< The newest.
  bool has_evicted_ = false;
};

}  // namespace popnetcod::policy
