#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

#include "ndn/catalogue.hpp"

namespace popnetcod::ndn {

/// Gives each name that is live at a router a slot, by which the CS, the PIT and the policy index their state.
/// A slot lives while something holds it, so memory follows what is live and not the length of the run.
class NameTable {
 public:
  /// Finds or makes the name's slot, and holds it.
  Slot acquire(NameId name) {
    const auto [place, is_new] = slots_.try_emplace(name);
    if (is_new) {
      if (free_.empty()) {
        free_.push_back(id_at<Slot>(entries_.size()));
        entries_.emplace_back();
      }
      place->second = free_.back();
      free_.pop_back();
      entries_[index(place->second)].name = name;
    }
    hold(place->second);
    return place->second;
  }

  void hold(Slot slot) { ++entries_[index(slot)].holds; }

  void release(Slot slot) {
    Entry& entry = entries_[index(slot)];
    if (--entry.holds > 0) return;
    slots_.erase(entry.name);
    free_.push_back(slot);
  }

  [[nodiscard]] NameId name(Slot slot) const { return entries_[index(slot)].name; }
  [[nodiscard]] bool is_live(Slot slot) const {
    return index(slot) < entries_.size() && entries_[index(slot)].holds > 0;
  }
  [[nodiscard]] std::size_t size() const { return slots_.size(); }

 private:
  struct Entry {
    NameId name{};
    std::uint32_t holds = 0;
  };

  boost::unordered_flat_map<NameId, Slot> slots_;
  std::vector<Entry> entries_;
  std::vector<Slot> free_;
};

}  // namespace popnetcod::ndn
