#pragma once

#include "policy/slot_map.hpp"

// The field's eviction rules: which name gives up a packet? Longer ones have files of their own.
namespace popnetcod::policy {

/// A rule has requested(name), for every request; entered(name) and left(name), when a rank leaves 0 or returns to it;
/// and victim(), which is called only on a store that holds something. A victim that is still arriving stays out.
class Eviction {
 public:
  /// Whether it hears of a burst once, or of every Interest.
  static constexpr bool counts_requests = true;
  /// Whether a victim goes on giving up packets without victim() being asked again.
  static constexpr bool finishes_victim = false;

  explicit Eviction(RouterView& router) : router_(router) {}

  /// Whether the name may enter at all. It is asked before any room is made.
  static bool admits(Slot /*name*/) { return true; }
  /// Before room is made for a name that will enter.
  void arriving(Slot /*name*/) {}

 protected:
  RouterView& router_;
};

/// The name requested least recently. The order is that of requests, not of arrivals, so the list also has
/// names that are not stored yet; victim() passes over them.
class Lru : public Eviction {
 public:
  using Eviction::Eviction;
  static constexpr bool counts_requests = false;

  void requested(Slot name) {
    order_.erase(name);
    order_.push_back(name);
  }
  void entered(Slot name) {
    marks_[name].has_entered = true;
    if (!order_.contains(name)) order_.push_front(name);  // It left from the front, and was not asked for since.
  }
  void left(Slot name) { marks_[name].has_entered = false; }
  Slot victim() {
    while (!marks_[order_.front()].has_entered) order_.erase(order_.front());
    return order_.next_to_go(router_);
  }

 private:
  struct Mark {
    bool has_entered = false;
  };

  SlotList order_;
  SlotMap<Mark> marks_;
};

/// The name that entered first.
class Fifo : public Eviction {
 public:
  using Eviction::Eviction;
  static constexpr bool counts_requests = false;

  void requested(Slot /*name*/) {}
  void entered(Slot name) { order_.push_back(name); }
  void left(Slot name) { order_.erase(name); }
  Slot victim() { return order_.next_to_go(router_); }

 private:
  SlotList order_;
};

/// The name requested least often since it entered; on a tie, the one that entered first.
class Lfu : public Eviction {
 public:
  using Eviction::Eviction;

  void requested(Slot name) { ++heap_.key(name).first; }
  void entered(Slot name) {
    heap_.key(name) = {0, ++entries_};
    heap_.push(name);
  }
  void left(Slot /*name*/) { heap_.pop(); }  // Only the victim leaves, and it is on top.
  Slot victim() { return heap_.top(); }

 private:
  LazyHeap<std::pair<std::uint64_t, std::uint64_t>> heap_;  ///< By requests, and then by entry.
  std::uint64_t entries_ = 0;
};

/// Any stored name, each with the same chance.
class RandomName : public Eviction {
 public:
  using Eviction::Eviction;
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
  Slot victim() { return names_[static_cast<std::size_t>(router_.random() * static_cast<double>(names_.size()))]; }

 private:
  std::vector<Slot> names_;
  SlotMap<std::size_t> positions_;
};

/// SIEVE: a hand moves from old names to new, and spares once each name requested since it last came by.
class Sieve : public Eviction {
 public:
  using Eviction::Eviction;

  void requested(Slot name) { marks_[name].visited = true; }
  void entered(Slot name) {
    marks_[name].visited = false;
    order_.push_back(name);
  }
  void left(Slot name) {
    if (hand_ == name) hand_ = order_.after(name);
    order_.erase(name);
  }
  Slot victim() {
    for (;; hand_ = order_.after(hand_)) {
      if (hand_ == no_slot) hand_ = order_.front();
      if (!std::exchange(marks_[hand_].visited, false)) return hand_;
    }
  }

 private:
  struct Mark {
    bool visited = false;
  };

  SlotList order_;
  SlotMap<Mark> marks_;
  Slot hand_ = no_slot;
};

}  // namespace popnetcod::policy
