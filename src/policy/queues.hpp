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

  [[nodiscard]] Queue of(Slot name) { return id_at<Queue>(lists_.list_of(name)); }
  [[nodiscard]] Slot oldest(Queue queue) const { return lists_.front(index(queue)); }
  [[nodiscard]] bool is_empty(Queue queue) const { return oldest(queue) == no_slot; }
  [[nodiscard]] double weight(Queue queue) const { return static_cast<double>(weights_[index(queue)]); }

  /// To the new end of a queue, which can be its own; or out of all.
  void move(Slot name, Queue to) {
    const Queue from = of(name);
    if (from == Queue::none && to == Queue::none) return;
    const std::size_t weight = router_.weight(name);
    from == Queue::none ? router_.hold(name) : void(weights_[index(from)] -= weight);
    lists_.erase(name);
    if (to == Queue::none) return router_.release(name);
    lists_.push_back(name, index(to));
    weights_[index(to)] += weight;
  }

  void drop_oldest(Queue queue) { move(oldest(queue), Queue::none); }

  /// What a rule's shares are of. Partly stored generations let the stored names weigh more than the capacity.
  [[nodiscard]] double room(double stored_weight) const {
    return std::max(stored_weight, static_cast<double>(router_.capacity()));
  }

 private:
  RouterView& router_;
  SlotLists<index(Queue::none)> lists_;
  std::array<std::uint64_t, index(Queue::none)> weights_{};
};

}  // namespace popnetcod::policy
