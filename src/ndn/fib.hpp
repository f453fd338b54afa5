#pragma once

#include "base/prefetch.hpp"
#include "cache/manager.hpp"

namespace popnetcod::ndn {

/// The next hops of the Interest in hand, and the choice among them. A shard's nodes share one, which thus stays in
/// the cache.
struct HopChoice {
  std::vector<NextHop> offered;
  Choice choice;
};

/// One node's FIB: its next hops for a name at present, and the strategies that choose among them. It is all that
/// those see of the node.
class Fib final : public NodeView {
 public:
  struct Place {
    const content::Directory& directory;
    NodeId node;
    bool is_client;
    Duration interest_lifetime;
    const StrategyInfo* own_strategy;  ///< If any, it takes the place of each content's.
    std::size_t faces;
  };

  Fib(const Place& place, HopChoice& scratch, cache::Moment& moment, Random& random)
      : scratch_(scratch), moment_(moment), random_(random), place_(place) {}

  [[nodiscard]] const content::Directory& directory() const { return place_.directory; }
  [[nodiscard]] const StrategyInfo& strategy_of(const content::Prefix& prefix) const {
    return place_.own_strategy != nullptr ? *place_.own_strategy : *prefix.strategy;
  }

  /// The name's next hops, the cheapest first, but for those that describe() turns down. That fills in their loads.
  template <class Describe>
  std::span<const NextHop> offer(const content::Prefix& prefix, content::NameId name, Describe describe) {
    const net::DestinationId destination = prefix.destination_of(name, moment_.now);
    if (destination != destination_ || moment_.now >= valid_until_) look_up(destination);
    std::vector<NextHop>& offered = scratch_.offered;
    if (offered.size() < hops_.size()) offered.resize(hops_.size());
    std::size_t count = 0;
    for (const NextHop& hop : hops_) count += describe(offered[count] = hop) ? 1 : 0;
    return std::span(offered).first(count);
  }
  /// How many next hops the last offer was made from.
  [[nodiscard]] std::size_t hop_count() const { return hops_.size(); }
  /// For a hop of the last offer.
  [[nodiscard]] bool is_onward(const NextHop& hop) const { return listed_[hop.listed].is_onward; }
  /// The same, if the protocol has lanes.
  [[nodiscard]] std::span<const net::Lane> lanes_of(const NextHop& hop) const { return lanes_[hop.listed]; }
  [[nodiscard]] std::span<const net::Lane> lanes_of(Face face) const {
    return lanes_of(*std::ranges::find(hops_, face, &NextHop::face));
  }

  /// Valid until the next, at any node of the shard.
  Choice& choose(const content::Prefix& prefix, const OutgoingInterest& interest) {
    Choice& choice = scratch_.choice;
    choice.faces.clear();
    choice.nacks = false;
    running(prefix).choose(interest, choice);
    if (choice.faces.size() != 1 || std::ranges::count(interest.next_hops, choice.faces[0], &NextHop::face) == 0)
      check(interest, choice);
    return choice;
  }

  /// False spares the caller the work of telling.
  [[nodiscard]] bool is_heard() const { return listens_; }
  template <class Event>
  void tell(void (Strategy::*hook)(const Event&), const Event& event) {
    if (listens_) (running(directory().prefixes[event.prefix]).*hook)(event);
  }
  [[nodiscard]] UnderPrefix about(content::NameId name) const {
    return {static_cast<std::uint32_t>(name), directory().prefix_of(name).number};
  }

  void prefetch() const {
    prefetch_bytes(hops_.data());
    prefetch_bytes(current_.strategy);
  }

  /// First the hops' lists of lanes, and a turn later what is in them.
  void prefetch_lanes(bool is_later) const {
    if (!is_later) return prefetch_bytes(lanes_.data());
    for (const std::span<const net::Lane> lanes : lanes_) prefetch_bytes(lanes.data());
  }

  [[nodiscard]] std::string_view name() const override { return directory().name_of(place_.node); }
  [[nodiscard]] bool is_client() const override { return place_.is_client; }
  [[nodiscard]] std::size_t faces() const override { return place_.faces; }
  [[nodiscard]] std::string_view neighbour(Face face) const override;
  [[nodiscard]] Instant now() const override { return moment_.now; }
  [[nodiscard]] Duration interest_lifetime() const override { return place_.interest_lifetime; }
  [[nodiscard]] NameParts parts(std::uint32_t name) const override;
  double random() override { return random_.uniform(); }
  std::size_t random_below(std::size_t count) override;
  [[nodiscard]] double tag() const override { return moment_.tag; }
  void set_tag(double tag) override { moment_.tag = tag; }
  void wake_after(Duration delay) override;

 private:
  struct Running {
    const StrategyInfo* info = nullptr;
    Strategy* strategy = nullptr;
    Instant timer = never;
  };

  /// A strategy acts only in its hooks, so its timer need not ring before the next of them.
  Strategy& running(const content::Prefix& prefix) {
    if (&strategy_of(prefix) != current_.info) turn_to(strategy_of(prefix));
    if (current_.timer <= moment_.now) ring_timer();
    return *current_.strategy;
  }

  void look_up(net::DestinationId destination);
  void turn_to(const StrategyInfo& info);
  void ring_timer();
  void check(const OutgoingInterest& interest, const Choice& choice) const;

  HopChoice& scratch_;
  cache::Moment& moment_;
  Random& random_;
  // The last look-up.
  net::DestinationId destination_{};
  std::uint32_t epoch_ = 0;
  Instant valid_until_{};
  std::vector<NextHop> hops_;
  std::span<const net::Hop> listed_;
  std::span<const std::span<const net::Lane>> lanes_;

  Running current_;
  bool listens_ = false;
  Place place_;
  std::vector<Running> others_;
  std::vector<std::unique_ptr<Strategy>> strategies_;  ///< Made when first needed.
};

}  // namespace popnetcod::ndn
