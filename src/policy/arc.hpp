#pragma once

#include "policy/evictions.hpp"
#include "policy/queues.hpp"

namespace popnetcod::policy {

/// ARC (Megiddo, Modha; FAST 2003), in its notation. T1 has names seen once and T2 those seen again; B1 and B2 remember
/// what left them. A miss in either moves the target p for T1.
class Arc : public Eviction {
 public:
  using Eviction::Eviction;
  static constexpr bool finishes_victim = true;

  void requested(Slot name) {
    if (lists_.of(name) == t1 || lists_.of(name) == t2) lists_.move(name, t2);
  }

  void arriving(Slot name) {
    found_in_ = lists_.of(name);
    const auto k = static_cast<double>(router_.weight(name));
    if (found_in_ == b1) p_ = std::min(p_ + k * std::max(1.0, size(b2) / size(b1)), c());
    if (found_in_ == b2) p_ = std::max(p_ - k * std::max(1.0, size(b1) / size(b2)), 0.0);
    lists_.move(name, none);
  }

  void entered(Slot name) {
    lists_.move(name, std::exchange(found_in_, none) == none ? t1 : t2);
    while (size(t1) + size(b1) > c()) lists_.drop_oldest(b1);
    while (size(t1) + size(t2) + size(b1) + size(b2) > 2 * c()) lists_.drop_oldest(b2);
  }

  void left(Slot name) { lists_.move(name, lists_.of(name) == t1 ? b1 : b2); }

  Slot victim() {
    const bool is_over = size(t1) > p_ || (size(t1) == p_ && found_in_ == b2) || lists_.is_empty(t2);
    return lists_.oldest(is_over && !lists_.is_empty(t1) ? t1 : t2);
  }

 private:
  enum class List : std::uint8_t { t1, t2, b1, b2, none };
  using enum List;

  [[nodiscard]] double size(List list) const { return lists_.weight(list); }
  [[nodiscard]] double c() const { return lists_.room(size(t1) + size(t2)); }

  Queues<List> lists_{router_};
  List found_in_ = none;
  double p_ = 0;
};

}  // namespace popnetcod::policy
