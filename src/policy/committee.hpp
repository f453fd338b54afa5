#pragma once

#include <bit>
#include <boost/unordered/unordered_flat_map.hpp>
#include <tuple>

#include "base/portable_math.hpp"
#include "policy/arc.hpp"
#include "policy/s3fifo.hpp"
#include "policy/tinylfu.hpp"

namespace popnetcod::policy {

/// LFU that remembers what has left, and forgets slowly. On a tie the name requested last goes, which suits loops.
class Frequency : public Eviction {
 public:
  using Eviction::Eviction;

  void requested(Slot name) {
    if (++since_halving_ >= memory * std::max<std::size_t>(heap_.size(), 256)) halve();
    heap_.key(name) = {++counts_[identity(router_.parts(name))], --countdown_};
  }
  void entered(Slot name) { heap_.push(name); }
  void left(Slot /*name*/) { heap_.pop(); }  // Only the victim leaves, and it is on top.
  Slot victim() { return heap_.top(); }

  /// Whether a name that was just requested should take the victim's place.
  bool prefers(Slot name) {
    const Slot holder = victim();
    return heap_.key(name) > heap_.key(holder);
  }

  /// Requests a second, of a name that has been requested.
  double rate(Slot name) {
    return (heap_.key(name).first - 0.5) / (to_seconds(router_.now() - counting_since_) + 1e-9);
  }

 private:
  using Standing = std::pair<float, std::uint64_t>;
  static constexpr std::size_t memory = 32;  // Requests, for each name that fits.

  void halve() {
    since_halving_ = 0;
    counting_since_ += (router_.now() - counting_since_) / 2;
    boost::unordered::erase_if(counts_, [](auto& entry) { return (entry.second /= 2) < 0.3F; });
    heap_.change_all([](Standing& standing) { standing.first /= 2; });
  }

  boost::unordered_flat_map<std::uint64_t, float> counts_;
  LazyHeap<Standing> heap_;
  std::uint64_t countdown_ = UINT64_MAX;
  std::size_t since_halving_ = 0;
  Instant counting_since_{};
};

/// Evicts for demand that has no order. No one rule is best on every trace, so six of them each run a store of names
/// only, and have votes by their recent hits. The victim is the stored name that the fewest votes would keep.
class Committee {
 public:
  explicit Committee(RouterView& router)
      : router_(router), rules_(router, router, router, router, router, router), room_(router.capacity()) {
    hits_[0] = head_start;
    count_votes();
  }

  [[nodiscard]] bool is_empty() const { return occupied_ == 0; }

  void requested(Slot name) {
    router_.hold(name);
    std::apply([&, member = std::size_t{0}](auto&... rule) mutable { (play(rule, member++, name), ...); }, rules_);
    router_.release(name);
    if (++requests_ % 16 == 0) count_votes();
  }

  void entered(Slot name) {
    stored_weight_ += router_.weight(name);
    names_[name].is_stored = true;
    file(name);
  }

  void left(Slot name) {
    stored_weight_ -= router_.weight(name);
    unfile(name);
    names_[name].is_stored = false;
  }

  /// The store must be full, and hold some of our names.
  Slot victim() {
    room_ = stored_weight_;
    auto weakest = static_cast<std::size_t>(std::countr_zero(occupied_));
    for (std::uint64_t rest = occupied_; rest != 0; rest &= rest - 1) {
      if (const auto keepers = static_cast<std::size_t>(std::countr_zero(rest)); votes_[keepers] < votes_[weakest])
        weakest = keepers;
    }
    return by_keepers_.oldest(id_at<Keepers>(weakest));
  }

  /// Whether a packet of this name is worth one of the victim's.
  bool prefers(Slot name) {
    const Slot holder = victim();
    return name != holder && votes_[names_[name].keepers] >= votes_[names_[holder].keepers];
  }

  double rate(Slot name) { return std::get<Frequency>(rules_).rate(name); }

 private:
  static constexpr std::size_t members = 6;
  /// A set of members, one bit each.
  enum class Keepers : std::uint8_t { none = 1U << members };

  static constexpr double head_start = 10;  // Hits, for Frequency: it is right until demand is seen to change.
  static constexpr double sharpness =
      0.3;                              // A lead of one hit multiplies a vote by e to this, in a store of 100 names.
  static constexpr double memory = 20;  // Requests, for each name stored.
  static constexpr double least_memory = 100;  // Names.

  struct Name {
    std::uint8_t keepers = 0;
    bool is_stored = false;
  };

  template <class Rule>
  void play(Rule& rule, std::size_t member, Slot name) {
    rule.requested(name);
    const bool is_hit = (names_[name].keepers >> member & 1U) != 0;
    hits_[member] += is_hit ? 1 : 0;
    if (is_hit || !rule.admits(name)) return;
    const std::size_t weight = router_.weight(name);
    const auto lacks_room = [&] { return weights_[member] > 0 && weights_[member] + weight > room_; };
    if constexpr (std::is_same_v<Rule, Frequency>) {
      if (lacks_room() && !rule.prefers(name)) return;
    }
    rule.arriving(name);
    while (lacks_room()) {
      const Slot victim = rule.victim();
      rule.left(victim);
      if (victim == name) return;
      weights_[member] -= router_.weight(victim);
      toggle(victim, member);
    }
    rule.entered(name);
    weights_[member] += weight;
    toggle(name, member);
  }

  void toggle(Slot name, std::size_t member) {
    Name& own = names_[name];
    if (own.keepers == 0) router_.hold(name);
    if (own.is_stored) unfile(name);
    own.keepers ^= 1U << member;
    if (own.is_stored) file(name);
    if (own.keepers == 0) router_.release(name);
  }

  void file(Slot name) {
    by_keepers_.move(name, id_at<Keepers>(names_[name].keepers));
    occupied_ |= std::uint64_t{1} << names_[name].keepers;
    ++stored_names_;
  }

  void unfile(Slot name) {
    by_keepers_.move(name, Keepers::none);
    if (by_keepers_.is_empty(id_at<Keepers>(names_[name].keepers)))
      occupied_ &= ~(std::uint64_t{1} << names_[name].keepers);
    --stored_names_;
  }

  void count_votes() {
    const double most = std::ranges::max(hits_);
    const double names = std::max(static_cast<double>(stored_names_), least_memory);
    for (std::size_t member = 0; member < members; ++member) {
      const double vote = portable_exp(std::max(-30.0, sharpness * (hits_[member] - most) / std::sqrt(names / 100)));
      const std::size_t bit = 1U << member;
      for (std::size_t others = 0; others < bit; ++others) votes_[bit | others] = vote + votes_[others];
      hits_[member] *= 1 - 16 / (memory * names);
    }
  }

  RouterView& router_;
  std::tuple<Frequency, TinyLfu, S3Fifo, Sieve, Arc, Lru> rules_;
  std::array<std::size_t, members> weights_{};
  std::array<double, members> hits_{};
  std::array<double, 1U << members> votes_{};

  SlotMap<Name> names_;
  Queues<Keepers> by_keepers_{router_};  ///< The stored names.
  std::uint64_t occupied_ = 0;           ///< Which of those queues have any.
  std::size_t stored_names_ = 0;
  std::size_t stored_weight_ = 0;
  std::size_t room_;  ///< For each member: what the stored names weighed when the store was last full.
  std::uint64_t requests_ = 0;
};

}  // namespace popnetcod::policy
