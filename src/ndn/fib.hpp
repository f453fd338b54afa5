#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include "base/prefetch.hpp"
#include "content/directory.hpp"

namespace popnetcod::ndn {

/// The next hops of the Interest in hand. A shard's nodes share one, which thus stays in the cache.
struct HopChoice {
  std::vector<Candidate> candidates;
  std::vector<Face> chosen;
};

/// One node's FIB: its next hops for a name at present, and the strategy that chooses among them.
class Fib {
 public:
  /// `own_strategy`, if any, takes the place of each content's.
  Fib(const content::Directory& directory, NodeId node, const StrategyInfo* own_strategy)
      : directory_(directory), node_(node), own_strategy_(own_strategy) {}

  [[nodiscard]] const content::Directory& directory() const { return directory_; }

  std::span<const net::Hop> next_hops(const content::Prefix& prefix, content::NameId name, Instant now) {
    const net::DestinationId destination = prefix.destination_of(name, now);
    if (destination != destination_ || now >= valid_until_) look_up(destination, now);
    return hops_;
  }

  [[nodiscard]] const StrategyInfo& strategy_of(const content::Prefix& prefix) const {
    return own_strategy_ != nullptr ? *own_strategy_ : *prefix.strategy;
  }

  /// Fills `chosen`, and returns it.
  std::span<const Face> choose(const content::Prefix& prefix, const Departure& interest, std::vector<Face>& chosen) {
    chosen.clear();
    strategy_for(prefix).choose(interest, chosen);
    return chosen;
  }

  void prefetch() const {
    prefetch_bytes(hops_.data());
    prefetch_bytes(strategy_);
  }

  void on_data(Face face, content::NameId name, Instant now) {
    if (measures_) strategy_for(directory_.prefix_of(name)).on_data(face, name, now);
  }
  void on_nack(Face face, content::NameId name) {
    if (measures_) strategy_for(directory_.prefix_of(name)).on_nack(face);
  }

 private:
  [[gnu::noinline]] void look_up(net::DestinationId destination, Instant now) {
    const auto& epochs = directory_.routes->epochs;
    while (epoch_ + 1 < epochs.size() && epochs[epoch_ + 1].from <= now) ++epoch_;
    valid_until_ = epoch_ + 1 < epochs.size() ? epochs[epoch_ + 1].from : never;
    destination_ = destination;
    hops_ = epochs[epoch_].tables[index(destination)]->of(node_);
  }

  Strategy& strategy_for(const content::Prefix& prefix) {
    if (&prefix != prefix_) strategy_ = &find_strategy(*(prefix_ = &prefix));
    return *strategy_;
  }

  [[gnu::noinline]] Strategy& find_strategy(const content::Prefix& prefix) {
    std::unique_ptr<Strategy>& strategy = strategies_[&prefix];
    if (!strategy) {
      strategy = strategy_of(prefix).make(*directory_.parameters);
      measures_ = measures_ || strategy_of(prefix).measures;
    }
    return *strategy;
  }

  const content::Directory& directory_;
  NodeId node_;
  // The last look-up.
  net::DestinationId destination_{};
  Instant valid_until_{};
  std::span<const net::Hop> hops_;
  const content::Prefix* prefix_ = nullptr;
  Strategy* strategy_ = nullptr;

  const StrategyInfo* own_strategy_;
  boost::unordered_flat_map<const content::Prefix*, std::unique_ptr<Strategy>>
      strategies_;  ///< Made when first needed.
  std::uint32_t epoch_ = 0;
  bool measures_ = false;
};

}  // namespace popnetcod::ndn
