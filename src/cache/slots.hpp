#pragma once

#include <bit>

#include "cache/name_index.hpp"

namespace popnetcod::cache {

/// Packets that leave a name.
struct Drop {
  std::size_t packets;
  std::size_t fresh;  ///< Those of them that counted in its rank.
  std::uint64_t seed = 0;
  bool mixes = false;
};

/// Gives each name that is live at a router a slot, by which its tables and its policy index their state.
/// A slot lives while something holds it, so memory follows what is live and not the length of the run.
template <class State, class Index = NameIndex>
class Slots {
 public:
  /// What nearly every request needs of its name lies in one cache line.
  struct alignas(std::bit_ceil(sizeof(State) + 1)) Entry : State {
    content::NameId name{};
    [[no_unique_address]] typename Index::BlockId block{};
    std::uint32_t holds = 0;
  };

  Slots() = default;
  explicit Slots(Index names) : index_(std::move(names)) {}

  /// Finds or makes the name's slot, and holds it.
  Slot acquire(content::NameId name) {
    const typename Index::BlockId block = index_.block_of(name);
    Slot& slot = index_.at(block, name);
    if (slot == no_slot) {
      if (free_.empty()) grow();
      slot = free_.back();
      free_.pop_back();
      (*this)[slot].name = name;
      (*this)[slot].block = block;
    }
    hold(slot);
    return slot;
  }

  void hold(Slot slot) { ++(*this)[slot].holds; }

  void release(Slot slot) {
    Entry& entry = (*this)[slot];
    if (--entry.holds > 0) return;
    index_.erase(entry.block, entry.name);
    free_.push_back(slot);
  }

  Entry& operator[](Slot slot) { return entries_[index(slot)]; }
  const Entry& operator[](Slot slot) const { return entries_[index(slot)]; }
  [[nodiscard]] content::NameId name(Slot slot) const { return (*this)[slot].name; }
  [[nodiscard]] bool is_live(Slot slot) const { return index(slot) < entries_.size() && (*this)[slot].holds > 0; }
  [[nodiscard]] std::size_t size() const { return entries_.size() - free_.size(); }
  [[nodiscard]] std::optional<Slot> find(content::NameId name) const {
    const Slot slot = *peek(name);
    return slot == no_slot ? std::nullopt : std::optional(slot);
  }
  [[nodiscard]] const Slot* peek(content::NameId name) const { return index_.find(name); }
  void prefetch(Slot slot) const {
    if (index(slot) < entries_.size()) prefetch_bytes(&(*this)[slot]);
  }

 private:
  [[gnu::noinline]] void grow() {
    free_.push_back(id_at<Slot>(entries_.size()));
    entries_.emplace_back();
  }

  std::vector<Entry> entries_;
  std::vector<Slot> free_;
  Index index_;
};

}  // namespace popnetcod::cache
