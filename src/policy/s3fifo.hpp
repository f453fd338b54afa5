#pragma once

#include "policy/evictions.hpp"
#include "policy/queues.hpp"

namespace popnetcod::policy {

/// S3-FIFO (Yang, Zhang, Qiu, Yue, Rashmi; SOSP 2023). New names wait in a small queue, and reach the main one if they
/// are requested twice there, or again soon after they left.
class S3Fifo : public Eviction {
 public:
  using Eviction::Eviction;
  static constexpr bool finishes_victim = true;

  void requested(Slot name) { hits_[name] = std::min<std::uint8_t>(hits_[name] + 1, 3); }

  /// As in libCacheSim. An object that the small queue cannot hold would push out the main one untried.
  [[nodiscard]] bool admits(Slot name) const {
    return !comes_in_bulk(router_, name) || static_cast<double>(router_.weight(name)) <= small_room();
  }

  void arriving(Slot name) {
    was_ghost_ = queues_.of(name) == ghost;
    queues_.move(name, none);
  }

  void entered(Slot name) {
    // While the store first fills, the small queue overflows into the main one.
    const bool overflows = !has_evicted_ && queues_.weight(small) >= small_room();
    queues_.move(name, was_ghost_ || overflows ? main : small);
    hits_[name] = 0;
  }

  void left(Slot name) {
    queues_.move(name, queues_.of(name) == small ? ghost : none);
    while (queues_.weight(ghost) > std::floor(9 * room() / 10)) queues_.drop_oldest(ghost);
  }

  Slot victim() {
    has_evicted_ = true;
    if (queues_.weight(main) <= room() - small_room()) {
      while (!queues_.is_empty(small)) {
        const Slot name = queues_.oldest(small);
        if (hits_[name] < 2) return name;
        hits_[name] = 0;
        queues_.move(name, main);
      }
    }
    for (;;) {
      const Slot name = queues_.oldest(main);
      if (hits_[name] == 0) return name;
      --hits_[name];
      queues_.move(name, main);
    }
  }

 private:
  enum class Queue : std::uint8_t { small, main, ghost, none };
  using enum Queue;

  [[nodiscard]] double room() const { return queues_.room(queues_.weight(small) + queues_.weight(main)); }
  /// A tenth, rounded down as in the authors' libCacheSim, which takes no store so small that this is nothing.
  [[nodiscard]] double small_room() const { return std::max(1.0, std::floor(room() / 10)); }

  Queues<Queue> queues_{router_};
  SlotMap<std::uint8_t> hits_;
  bool was_ghost_ = false;
  bool has_evicted_ = false;
};

}  // namespace popnetcod::policy
