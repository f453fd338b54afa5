#pragma once

#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <vector>

#include "base/prefetch.hpp"
#include "content/catalogue.hpp"

namespace popnetcod::cache {

inline constexpr Slot no_slot{UINT32_MAX};

/// From names to slots. Neighbouring names are asked for one after another, so they share a block of one cache line,
/// and the blocks used last are found without hashing.
class NameIndex {
 public:
  enum class BlockId : std::uint32_t {};

  /// Finds or makes it.
  BlockId block_of(content::NameId name) {
    Recent& recent = recent_[key_of(name) % recent_.size()];
    if (recent.key != key_of(name)) recent = {key_of(name), find_or_add(key_of(name))};
    return recent.block;
  }

  Slot& at(BlockId block, content::NameId name) { return blocks_[index(block)].slots[index(name) % block_size]; }

  /// Where the name's slot, or no_slot, is written. It does not read that place, so the caller can prefetch it.
  [[nodiscard]] const Slot* find(content::NameId name) const {
    const Recent& recent = recent_[key_of(name) % recent_.size()];
    return recent.key == key_of(name) ? place_in(recent.block, name) : find_by_hash(name);
  }

  void erase(BlockId block, content::NameId name) {
    const bool is_last = std::ranges::count(blocks_[index(block)].slots, no_slot) == block_size - 1;
    at(block, name) = no_slot;
    if (is_last) remove(block, key_of(name));
  }

 private:
  static constexpr std::size_t block_size = cache_line / sizeof(Slot);

  struct alignas(cache_line) Block {
    std::array<Slot, block_size> slots;
  };
  struct Recent {
    std::uint32_t key = UINT32_MAX;
    BlockId block{};
  };

  static std::uint32_t key_of(content::NameId name) { return static_cast<std::uint32_t>(index(name) / block_size); }

  [[nodiscard]] const Slot* place_in(BlockId block, content::NameId name) const {
    return &blocks_[index(block)].slots[index(name) % block_size];
  }

  [[nodiscard, gnu::noinline]] const Slot* find_by_hash(content::NameId name) const {
    const auto found = ids_.find(key_of(name));
    if (found == ids_.end()) return &no_slot;
    recent_[key_of(name) % recent_.size()] = {key_of(name), found->second};
    return place_in(found->second, name);
  }

  [[gnu::noinline]] BlockId find_or_add(std::uint32_t key) {
    const auto [place, is_new] = ids_.try_emplace(key, id_at<BlockId>(blocks_.size()));
    if (is_new && free_.empty()) {
      blocks_.emplace_back().slots.fill(no_slot);
    } else if (is_new) {
      place->second = free_.back();
      free_.pop_back();
    }
    return place->second;
  }

  [[gnu::noinline]] void remove(BlockId block, std::uint32_t key) {
    if (Recent& recent = recent_[key % recent_.size()]; recent.key == key) recent = {};
    ids_.erase(key);
    free_.push_back(block);
  }

  std::vector<Block> blocks_;
  mutable std::array<Recent, 32> recent_{};
  boost::unordered_flat_map<std::uint32_t, BlockId> ids_;
  std::vector<BlockId> free_;
};

}  // namespace popnetcod::cache
