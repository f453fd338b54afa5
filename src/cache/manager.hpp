#pragma once

#include <fmt/format.h>

#include <memory>
#include <stdexcept>

#include "base/random.hpp"
#include "cache/slots.hpp"
#include "content/directory.hpp"

namespace popnetcod::cache {

struct StoreSetup {
  const PolicyInfo& policy;
  NodeId router;
  std::size_t capacity;
  std::size_t downstream_faces;
  bool is_edge;
  float centrality;
  Duration interest_lifetime;
  const content::Directory& directory;
  Random random;
  /// If set, it takes the place of the policy's own function.
  std::function<std::unique_ptr<CachePolicy>(RouterView&)> make{};
};

struct StoreCounters {
  std::uint64_t stored = 0;
  std::uint64_t evicted = 0;
  std::uint64_t no_victim = 0;  ///< Packets passed on unstored because the policy could free no room.
};

/// The time at a node, and the number that the request or packet in hand carries.
struct Moment {
  Instant now{};
  double tag = 0;
};

/// The paper's CSM: it keeps a store's room and freshness, puts a policy's decisions into effect, and is all that the
/// policy sees. What is stored is the Shelf's business. That has slots(), and for a slot rank(), generation_size(),
/// packet_weight(), unsent(), prefetch() and drop().
///
/// A stale packet no longer counts in the shelf's rank, but keeps its room until a fresh one takes it or the policy
/// evicts it. So a policy need know nothing of freshness.
template <class Shelf>
class Manager final : public RouterView {
 public:
  Manager(StoreSetup setup, Shelf& shelf, Moment& moment, StoreCounters& counters)
      : shelf_(shelf), moment_(moment), counters_(counters), setup_(std::move(setup)) {
    // Last: the policy may look at its router at once.
    policy_ = setup_.make ? setup_.make(*this) : setup_.policy.make(*this, *setup_.directory.parameters);
    if (!policy_) throw std::logic_error(fmt::format("policy {} made no instance", setup_.policy.name));
  }

  /// Begins the work on a name. If it may not be stored here, the policy hears nothing of it.
  void attend(Slot slot, bool may_store, Duration freshness) {
    may_store_ = may_store;
    if (freshness > Duration::zero()) age(slot, freshness);
  }
  /// The capacity that is open to the name.
  [[nodiscard]] float room() const { return may_store_ ? static_cast<float>(setup_.capacity) : 0; }
  /// What is used of it, over all names.
  [[nodiscard]] std::size_t size() const { return size_; }

  void on_interest(const InterestArrival& interest) {
    if (may_store_) policy_->on_interest(interest);
  }
  bool before_forward(const InterestArrival& interest) { return may_store_ && policy_->before_forward(interest); }

  /// If the policy wants the packet and can make room, calls put(), which must raise the shelf's rank by one. Returns
  /// whether it did.
  template <class Put>
  bool offer(const DataArrival& data, Put put) {
    const Slot slot = data.name;
    const bool refreshes = stale(slot) > 0;
    const std::size_t needed = shelf_.packet_weight(slot);
    const bool can_fit = may_store_ && needed <= setup_.capacity;
    if (!refreshes && (!can_fit || !policy_->should_store(data) || !make_room(needed))) return false;
    if (rank(slot) == 0) shelf_.slots().hold(slot);
    if (shelf_.rank(slot) == 0 && index(slot) < ages_.size()) ages_[index(slot)].oldest = moment_.now;
    put();
    ++counters_.stored;
    if (refreshes) {
      --ages_[index(slot)].stale;
    } else {
      size_ += needed;
      policy_->after_store(slot);
    }
    return true;
  }

  [[nodiscard]] Instant now() const override { return moment_.now; }
  [[nodiscard]] Duration interest_lifetime() const override { return setup_.interest_lifetime; }
  [[nodiscard]] std::size_t capacity() const override { return setup_.capacity; }
  [[nodiscard]] std::size_t downstream_faces() const override { return setup_.downstream_faces; }
  [[nodiscard]] bool is_edge() const override { return setup_.is_edge; }
  [[nodiscard]] float centrality() const override { return setup_.centrality; }
  [[nodiscard]] std::string_view name() const override { return setup_.directory.name_of(setup_.router); }
  [[nodiscard]] double tag() const override { return moment_.tag; }
  void set_tag(double tag) override { moment_.tag = tag; }
  double random() override { return setup_.random.uniform(); }

  [[nodiscard]] NameParts parts(Slot slot) const override { return setup_.directory.parts(name_in(slot)); }
  [[nodiscard]] NameParts extent(Slot slot) const override {
    return setup_.directory.prefix_of(name_in(slot)).catalogue->extent(name_in(slot));
  }
  [[nodiscard]] std::size_t generation_size(Slot slot) const override { return shelf_.generation_size(slot); }
  [[nodiscard]] std::size_t weight(Slot slot) const override {
    return shelf_.generation_size(slot) * shelf_.packet_weight(slot);
  }
  [[nodiscard]] std::size_t rank(Slot slot) const override { return shelf_.rank(slot) + stale(slot); }
  [[nodiscard]] std::size_t unsent(Slot slot, Face face) const override {
    return shelf_.unsent(slot, face, moment_.now);
  }
  void hold(Slot slot) override { shelf_.slots().hold(live(slot)); }
  void release(Slot slot) override { shelf_.slots().release(live(slot)); }
  [[nodiscard]] std::uint32_t number(Slot slot) const override { return static_cast<std::uint32_t>(name_in(slot)); }
  [[nodiscard]] std::optional<Slot> find(std::uint32_t number) const override {
    return shelf_.slots().find(content::NameId{number});
  }
  void prefetch(Slot slot) const override { shelf_.prefetch(slot); }

 private:
  struct Age {
    Instant oldest{};
    std::size_t stale = 0;
  };

  [[nodiscard]] content::NameId name_in(Slot slot) const { return shelf_.slots().name(slot); }
  [[nodiscard]] std::size_t stale(Slot slot) const { return index(slot) < ages_.size() ? ages_[index(slot)].stale : 0; }

  [[nodiscard]] Slot live(Slot slot) const {
    if (shelf_.slots().is_live(slot)) return slot;
    throw std::logic_error(fmt::format("policy {} held or released a slot that has no name", setup_.policy.name));
  }

  /// A generation goes stale with its oldest packet, since every recode would have that in it.
  [[gnu::noinline]] void age(Slot slot, Duration freshness) {
    if (index(slot) >= ages_.size()) ages_.resize(index(slot) + 1);
    if (shelf_.rank(slot) == 0 || moment_.now - ages_[index(slot)].oldest < freshness) return;
    ages_[index(slot)].stale = rank(slot);
    shelf_.drop(slot, {shelf_.rank(slot), shelf_.rank(slot)});
  }

  bool make_room(std::size_t needed) {
    while (needed > setup_.capacity - size_) {
      const std::optional<Victim> victim = policy_->choose_victim();
      if (!victim) {
        ++counters_.no_victim;
        return false;
      }
      evict(victim->name, victim->packets);
    }
    return true;
  }

  /// Stale packets go first.
  [[gnu::noinline]] void evict(Slot slot, std::size_t packets) {
    const std::size_t held = shelf_.slots().is_live(slot) ? rank(slot) : 0;
    if (packets == 0 || packets > held)
      throw std::logic_error(
          fmt::format("policy {} chose to evict {} packets of a name that has {}", setup_.policy.name, packets, held));
    const std::size_t old = std::min(packets, stale(slot));
    if (old > 0) ages_[index(slot)].stale -= old;
    shelf_.drop(slot, {packets, packets - old, setup_.random.word(), setup_.policy.mixes_evicted});
    size_ -= packets * shelf_.packet_weight(slot);
    counters_.evicted += packets;
    policy_->after_evict(slot);
    if (packets == held) shelf_.slots().release(slot);
  }

  Shelf& shelf_;
  Moment& moment_;
  StoreCounters& counters_;
  std::unique_ptr<CachePolicy> policy_;
  std::size_t size_ = 0;
  bool may_store_ = true;
  std::vector<Age> ages_;  ///< Empty if nothing goes stale.
  StoreSetup setup_;
};

}  // namespace popnetcod::cache
