#pragma once

#include <queue>
#include <tuple>

#include "policy/slot_map.hpp"

// The field's eviction rules: which name gives up a packet? Each is told of every request, and when a name
// enters the store (its rank leaves 0) or leaves it. victim() is called only on a store that holds something.
// A rule that `counts_requests` hears of a burst once; the others hear of every Interest.
namespace popnetcod::policy {

/// The name requested least recently. The order is that of requests, not of arrivals, so the list also has
/// names that are not stored yet; victim() passes over them.
class Lru {
 public:
  static constexpr bool counts_requests = false;

  void requested(Slot name) {
    order_.erase(name);
    order_.push_back(name);
  }
  void entered(Slot name) {
    if (!order_.contains(name)) order_.push_front(name);  // It left from the front, and was not asked for since.
  }
  void left(Slot /*name*/) {}
  Slot victim(RouterView& router) {
    while (router.rank(order_.front()) == 0) order_.erase(order_.front());
    return order_.front();
  }

 private:
  SlotList order_;
};

/// The name that entered first.
class Fifo {
 public:
  static constexpr bool counts_requests = false;

  void requested(Slot /*name*/) {}
  void entered(Slot name) { order_.push_back(name); }
  void left(Slot name) { order_.erase(name); }
  Slot victim(RouterView& /*router*/) { return order_.front(); }

 private:
  SlotList order_;
};

/// The name requested least often since it entered; on a tie, the one that entered first.
class Lfu {
 public:
  static constexpr bool counts_requests = true;

  void requested(Slot name) { ++requests_[name]; }
  void entered(Slot name) {
    requests_[name] = 0;
    heap_.emplace(0, ++entries_, name);
  }
  void left(Slot /*name*/) { heap_.pop(); }  // Only the victim leaves, and it is on top.
  /// Counts only grow, so the heap may lag behind them until an entry comes to the top.
  Slot victim(RouterView& /*router*/) {
    for (;;) {
      const auto [requests, entry, name] = heap_.top();
      if (requests == requests_[name]) return name;
      heap_.pop();
      heap_.emplace(requests_[name], entry, name);
    }
  }

 private:
  using Key = std::tuple<std::uint64_t, std::uint64_t, Slot>;

  SlotMap<std::uint64_t> requests_;
  std::priority_queue<Key, std::vector<Key>, std::greater<>> heap_;
  std::uint64_t entries_ = 0;
};

/// Any stored name, each with the same chance.
class RandomName {
 public:
  static constexpr bool counts_requests = false;

  void requested(Slot /*name*/) {}
  void entered(Slot name) {
    positions_[name] = names_.size();
    names_.push_back(name);
  }
  void left(Slot name) {
    const std::size_t position = positions_[name];
    names_[position] = names_.back();
    positions_[names_.back()] = position;
    names_.pop_back();
  }
  Slot victim(RouterView& router) {
    return names_[static_cast<std::size_t>(router.random() * static_cast<double>(names_.size()))];
  }

 private:
  std::vector<Slot> names_;
  SlotMap<std::size_t> positions_;
};

/// SIEVE: a hand moves from old names to new, and spares once each name requested since it last came by.
class Sieve {
 public:
  static constexpr bool counts_requests = true;

  void requested(Slot name) { marks_[name].visited = true; }
  void entered(Slot name) {
    marks_[name].visited = false;
    order_.push_back(name);
  }
  void left(Slot name) {
    if (hand_ == name) hand_ = order_.after(name);
    order_.erase(name);
  }
  Slot victim(RouterView& /*router*/) {
    for (;; hand_ = order_.after(hand_)) {
      if (hand_ == SlotList::none) hand_ = order_.front();
      if (!std::exchange(marks_[hand_].visited, false)) return hand_;
    }
  }

 private:
  struct Mark {
    bool visited = false;
  };

  SlotList order_;
  SlotMap<Mark> marks_;
  Slot hand_ = SlotList::none;
};

}  // namespace popnetcod::policy
