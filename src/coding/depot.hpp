#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

namespace popnetcod::coding {

/// Free items that all threads share. Packets are made in one shard and used up in another, so each keeps a
/// small stack of its own and trades with the depot by the bundle.
template <class Item>
class Depot {
 public:
  static constexpr std::size_t bundle = 128;

  /// Pops an item from `stack`. If it and the depot are empty, fill(stack) first adds new ones, under the lock.
  template <class Fill>
  Item take(std::vector<Item>& stack, Fill fill) {
    if (stack.empty()) {
      const std::scoped_lock lock(mutex_);
      move_bundle(items_, stack);
      if (stack.empty()) fill(stack);
    }
    const Item item = stack.back();
    stack.pop_back();
    return item;
  }

  /// Takes what `stack` has too many.
  void relieve(std::vector<Item>& stack, std::size_t keep = 2 * bundle) {
    if (stack.size() <= keep) return;
    const std::scoped_lock lock(mutex_);
    while (stack.size() > keep) move_bundle(stack, items_);
  }

 private:
  static void move_bundle(std::vector<Item>& from, std::vector<Item>& to) {
    const auto first = from.end() - static_cast<std::ptrdiff_t>(std::min(bundle, from.size()));
    to.insert(to.end(), first, from.end());
    from.erase(first, from.end());
  }

  std::mutex mutex_;
  std::vector<Item> items_;
};

}  // namespace popnetcod::coding
