#pragma once

#include "base/ring.hpp"
#include "policy/slot_map.hpp"

namespace popnetcod::policy {

/// Interests whose answers a router means to store. A name's reservations are answered, or lapse with their Interests,
/// oldest first.
class Reservations {
 public:
  explicit Reservations(RouterView& router) : router_(router) {}

  void add(Slot name) {
    lapse();
    all_.push({router_.now() + router_.interest_lifetime(), name});
    ++counts_[name].open;
    router_.hold(name);
  }

  /// False if the name has none.
  bool take(Slot name) {
    lapse();
    Counts& counts = counts_[name];
    if (counts.open == 0) return false;
    --counts.open;
    ++counts.answered;
    return true;
  }

 private:
  struct Reservation {
    Instant expiry;
    Slot name;
  };
  struct Counts {
    std::uint32_t open = 0;
    std::uint32_t answered = 0;  ///< Still in `all_`, ahead of the open ones.
  };

  void lapse() {
    for (const Instant now = router_.now(); !all_.empty() && all_.front().expiry <= now; all_.pop()) {
      Counts& counts = counts_[all_.front().name];
      --(counts.answered > 0 ? counts.answered : counts.open);
      router_.release(all_.front().name);
    }
  }

  RouterView& router_;
  Ring<Reservation> all_;
  SlotMap<Counts> counts_;
};

}  // namespace popnetcod::policy
