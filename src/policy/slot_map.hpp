#pragma once

#include <utility>
#include <vector>

#include "base/prefetch.hpp"
#include "base/units.hpp"
#include "popnetcod/cache_policy.hpp"

namespace popnetcod::policy {

/// A value for each slot. It outlives the slot's name, so users leave it as they found it, or overwrite it.
template <class T>
class SlotMap {
 public:
  T& operator[](Slot slot) {
    if (index(slot) >= values_.size()) grow(index(slot) + 1);
    return values_[index(slot)];
  }

 private:
  [[gnu::noinline]] void grow(std::size_t size) { values_.resize(size); }

  std::vector<T> values_;
};

/// A doubly linked list of slots, each at most once.
class SlotList {
 public:
  static constexpr Slot none{UINT32_MAX};

  [[nodiscard]] Slot front() const { return front_; }
  [[nodiscard]] Slot after(Slot slot) { return links_[slot].next; }
  [[nodiscard]] bool contains(Slot slot) { return links_[slot].linked; }

  /// The front. What the one behind it will need is fetched meanwhile.
  Slot next_to_go(const RouterView& router) {
    if (const Slot second = after(front_); second != none) {
      prefetch_bytes(&links_[second]);
      router.prefetch(second);
    }
    return front_;
  }

  void push_front(Slot slot) { link(slot, none, front_); }
  void push_back(Slot slot) { link(slot, back_, none); }

  void erase(Slot slot) {
    const Links links = std::exchange(links_[slot], {});
    if (!links.linked) return;
    (links.previous == none ? front_ : links_[links.previous].next) = links.next;
    (links.next == none ? back_ : links_[links.next].previous) = links.previous;
  }

 private:
  struct Links {
    Slot previous = none;
    Slot next = none;
    bool linked = false;
  };

  void link(Slot slot, Slot previous, Slot next) {
    links_[slot] = {previous, next, true};
    (previous == none ? front_ : links_[previous].next) = slot;
    (next == none ? back_ : links_[next].previous) = slot;
  }

  SlotMap<Links> links_;
  Slot front_ = none;
  Slot back_ = none;
};

}  // namespace popnetcod::policy
