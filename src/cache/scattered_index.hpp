#pragma once

#include "cache/name_index.hpp"

namespace popnetcod::cache {

/// A NameIndex for names that have nothing to do with their neighbours, so that blocks would be nearly empty.
///
/// If there are few names, each has a place of its own. Otherwise it probes linearly, and closes the gap that a name
/// leaves. A store erases as often as it inserts, and Boost's table then rehashes so often that a run takes twice as
/// long.
class ScatteredIndex {
 public:
  struct BlockId {};

  /// With a count, all names must be below it.
  explicit ScatteredIndex(std::size_t few_names = 0) : by_name_(few_names, no_slot) {}

  static BlockId block_of(content::NameId /*name*/) { return {}; }

  /// The caller must give a new name its slot at once.
  Slot& at(BlockId /*block*/, content::NameId name) {
    if (!by_name_.empty()) return by_name_[index(name)];
    Cell* cell = &cells_[position_of(name)];
    if (cell->slot != no_slot) return cell->slot;
    if (++size_ * spread > cells_.size()) {
      grow();
      cell = &cells_[position_of(name)];
    }
    cell->name = name;
    return cell->slot;
  }

  [[nodiscard]] const Slot* find(content::NameId name) const {
    if (by_name_.empty()) return &cells_[position_of(name)].slot;
    return index(name) < by_name_.size() ? &by_name_[index(name)] : &no_slot;
  }

  void erase(BlockId /*block*/, content::NameId name) {
    if (!by_name_.empty()) {
      by_name_[index(name)] = no_slot;
      return;
    }
    std::size_t gap = position_of(name);
    for (std::size_t i = (gap + 1) & mask_; cells_[i].slot != no_slot; i = (i + 1) & mask_) {
      const bool has_passed_gap = ((i - home_of(cells_[i].name)) & mask_) >= ((i - gap) & mask_);
      if (has_passed_gap) cells_[std::exchange(gap, i)] = cells_[i];
    }
    cells_[gap].slot = no_slot;
    --size_;
  }

 private:
  static constexpr std::size_t spread = 2;  ///< The fewest cells for each name.

  struct Cell {
    content::NameId name{};
    Slot slot = no_slot;
  };

  [[nodiscard]] std::size_t home_of(content::NameId name) const { return index(name) * 0x9E3779B97F4A7C15U >> shift_; }

  /// The name's cell, or the empty one that it would get.
  [[nodiscard]] std::size_t position_of(content::NameId name) const {
    std::size_t i = home_of(name);
    while (cells_[i].slot != no_slot && cells_[i].name != name) i = (i + 1) & mask_;
    return i;
  }

  [[gnu::noinline]] void grow() {
    const std::vector<Cell> old = std::exchange(cells_, std::vector<Cell>(2 * cells_.size()));
    mask_ = cells_.size() - 1;
    --shift_;
    for (const Cell& cell : old) {
      if (cell.slot != no_slot) cells_[position_of(cell.name)] = cell;
    }
  }

  std::vector<Slot> by_name_;
  std::vector<Cell> cells_ = std::vector<Cell>(4);
  std::size_t mask_ = 3;
  std::size_t shift_ = 62;
  std::size_t size_ = 0;
};

}  // namespace popnetcod::cache
