#pragma once

#include "cache/manager.hpp"
#include "cache/scattered_index.hpp"

namespace popnetcod::run {

/// The shelf of a cache::Manager that keeps whole objects. To the policy, each is a generation of one packet.
class ObjectShelf {
 public:
  struct State {
    std::uint64_t weight : 63 = 0;
    std::uint64_t rank : 1 = 0;
  };
  using Names = cache::Slots<State, cache::ScatteredIndex>;

  explicit ObjectShelf(std::size_t few_names) : names_(cache::ScatteredIndex(few_names)) {}

  Names& slots() { return names_; }
  [[nodiscard]] const Names& slots() const { return names_; }

  /// Finds or makes the name's slot, and holds it.
  Slot acquire(content::NameId name, std::uint64_t weight) {
    const Slot slot = names_.acquire(name);
    names_[slot].weight = weight & INT64_MAX;
    return slot;
  }
  void put(Slot slot) { names_[slot].rank = 1; }
  void drop(Slot slot, const cache::Drop& /*drop*/) { names_[slot].rank = 0; }

  [[nodiscard]] std::size_t rank(Slot slot) const { return names_[slot].rank; }
  [[nodiscard]] static std::size_t generation_size(Slot /*slot*/) { return 1; }
  [[nodiscard]] std::size_t packet_weight(Slot slot) const { return names_[slot].weight; }
  [[nodiscard]] std::size_t unsent(Slot slot, Face /*face*/, Instant /*now*/) const { return rank(slot); }
  void prefetch(Slot slot) const { names_.prefetch(slot); }

 private:
  Names names_;
};

/// One router's.
struct ObjectStore {
  ObjectStore(cache::StoreSetup setup, bool in_bytes, std::size_t few_names, cache::Moment& moment)
      : is_in_bytes(in_bytes), shelf(few_names), manager(std::move(setup), shelf, moment, counters) {}

  bool is_in_bytes;
  std::uint64_t hits = 0;
  std::uint64_t received = 0;
  cache::StoreCounters counters;
  ObjectShelf shelf;
  cache::Manager<ObjectShelf> manager;
};

}  // namespace popnetcod::run
