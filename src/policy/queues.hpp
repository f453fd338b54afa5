#pragma once

#include <algorithm>
#include <array>

#include "kernels/mix.hpp"
#include "policy/slot_map.hpp"

namespace popnetcod::policy {

/// Stays the name's when its slot goes to another.
inline std::uint64_t identity(const NameParts& parts) {
  return kernels::random_word(kernels::mix(std::uint64_t{parts.content} << 32U | parts.segment),
                              std::uint64_t{parts.representation} << 32U | parts.generation);
}

/// Queues of names, from the oldest to the newest, with each name in one at most. Queue is an enum that ends in `none`.
/// A name weighs as much as its generation, and keeps its slot while it is queued, so ghosts need nothing more.
template <class Queue>
class Queues {
 public:
  explicit Queues(RouterView& router) : router_(router) {}

  [[nodiscard]] Queue of(Slot name) { return entries_[name].queue; }
  [[nodiscard]] Slot oldest(Queue queue) const { return ends_[index(queue)].oldest; }
  [[nodiscard]] bool is_empty(Queue queue) const { return oldest(queue) == SlotList::none; }
  [[nodiscard]] double weight(Queue queue) const { return static_cast<double>(ends_[index(queue)].weight); }

  /// To the new end of a queue, which can be its own; or out of all.
  void move(Slot name, Queue to) {
    Entry& entry = entries_[name];
    const Queue from = std::exchange(entry.queue, to);
    if (from == Queue::none && to == Queue::none) return;
    if (from == Queue::none) {
      router_.hold(name);
      entry.weight = static_cast<std::uint16_t>(router_.generation_size(name));
    } else {
      Ends& ends = ends_[index(from)];
      (entry.older == SlotList::none ? ends.oldest : entries_[entry.older].newer) = entry.newer;
      (entry.newer == SlotList::none ? ends.newest : entries_[entry.newer].older) = entry.older;
      ends.weight -= entry.weight;
    }
    if (to == Queue::none) return router_.release(name);
    Ends& ends = ends_[index(to)];
    entry.older = std::exchange(ends.newest, name);
    entry.newer = SlotList::none;
    (entry.older == SlotList::none ? ends.oldest : entries_[entry.older].newer) = name;
    ends.weight += entry.weight;
  }

  void drop_oldest(Queue queue) { move(oldest(queue), Queue::none); }

  /// What a rule's shares are of. Partly stored generations let the stored names weigh more than the capacity.
  [[nodiscard]] double room(double stored_weight) const {
    return std::max(stored_weight, static_cast<double>(router_.capacity()));
  }

 private:
  struct Entry {
    Slot older = SlotList::none;
    Slot newer = SlotList::none;
    std::uint16_t weight = 0;
    Queue queue = Queue::none;
  };
  struct Ends {
    Slot oldest = SlotList::none;
    Slot newest = SlotList::none;
    std::uint64_t weight = 0;
  };

  RouterView& router_;
  SlotMap<Entry> entries_;
  std::array<Ends, index(Queue::none)> ends_{};
};

}  // namespace popnetcod::policy
