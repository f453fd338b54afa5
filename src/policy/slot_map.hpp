#pragma once

#include <algorithm>
#include <array>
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
  [[gnu::noinline]] void grow(std::size_t size) { values_.resize(size + size / 8); }  // Slots come one by one.

  std::vector<T> values_;
};

inline constexpr Slot no_slot{UINT32_MAX};

/// How much of the capacity one packet of the name takes.
inline std::size_t packet_weight(const RouterView& router, Slot name) {
  return router.generation_size(name) == 1 ? router.weight(name) : 1;
}

/// Whether the name is a large object that comes at once. Only then can a rule weigh it before making room for it.
inline bool comes_in_bulk(const RouterView& router, Slot name) { return packet_weight(router, name) > 1; }

/// Doubly linked lists of slots, with each slot in one at most.
template <std::size_t count>
class SlotLists {
 public:
  [[nodiscard]] Slot front(std::size_t list = 0) const { return ends_[list].front; }
  [[nodiscard]] Slot after(Slot slot) { return links_[slot].next; }
  /// `count` if it is in none.
  [[nodiscard]] std::size_t list_of(Slot slot) { return links_[slot].list; }
  [[nodiscard]] bool contains(Slot slot) { return list_of(slot) < count; }

  /// The front. What the one behind it will need is fetched meanwhile.
  Slot next_to_go(const RouterView& router) {
    if (const Slot second = after(front()); second != no_slot) {
      prefetch_bytes(&links_[second]);
      router.prefetch(second);
    }
    return front();
  }

  void push_front(Slot slot) { link(slot, {no_slot, front(), 0}); }
  void push_back(Slot slot, std::size_t list = 0) {
    link(slot, {ends_[list].back, no_slot, static_cast<std::uint8_t>(list)});
  }

  void erase(Slot slot) {
    const Links links = std::exchange(links_[slot], {});
    if (links.list < count) join(links, links.next, links.previous);
  }

 private:
  struct Links {
    Slot previous = no_slot;
    Slot next = no_slot;
    std::uint8_t list = count;
  };
  struct Ends {
    Slot front = no_slot;
    Slot back = no_slot;
  };

  void link(Slot slot, const Links& links) { join(links_[slot] = links, slot, slot); }
  /// Points the neighbours, or the list's ends, at these.
  void join(const Links links, Slot after_previous, Slot before_next) {
    (links.previous == no_slot ? ends_[links.list].front : links_[links.previous].next) = after_previous;
    (links.next == no_slot ? ends_[links.list].back : links_[links.next].previous) = before_next;
  }

  SlotMap<Links> links_;
  std::array<Ends, count> ends_{};
};

using SlotList = SlotLists<1>;

/// Slots by a key, the least first. The heap may lag behind a key until that comes to the top.
template <class Key>
class LazyHeap {
 public:
  Key& key(Slot slot) { return keys_[slot]; }
  [[nodiscard]] std::size_t size() const { return heap_.size(); }

  void push(Slot slot) {
    heap_.emplace_back(keys_[slot], slot);
    std::ranges::push_heap(heap_, std::greater<>());
  }
  void pop() {
    std::ranges::pop_heap(heap_, std::greater<>());
    heap_.pop_back();
  }
  Slot top() {
    for (;;) {
      const auto [known, slot] = heap_.front();
      if (known == keys_[slot]) return slot;
      pop();
      push(slot);
    }
  }
  /// Changes the keys of all that it holds, in a way that keeps their order.
  template <class Change>
  void change_all(Change change) {
    for (auto& [known, slot] : heap_) {
      change(known);
      change(keys_[slot]);
    }
  }

 private:
  SlotMap<Key> keys_;
  std::vector<std::pair<Key, Slot>> heap_;
};

}  // namespace popnetcod::policy
