#include "policy/baselines.hpp"

#include "policy/arc.hpp"
#include "policy/evictions.hpp"
#include "policy/placements.hpp"
#include "policy/s3fifo.hpp"
#include "policy/tinylfu.hpp"

namespace popnetcod::policy {
namespace {

using Placement = std::function<bool(RouterView&, const DataArrival&)>;

struct PlacementInfo {
  std::string name;
  std::string summary;
  std::function<Placement(const PolicyParameters&)> make;
  std::vector<PolicyParameter> parameters;
  bool needs_centrality = false;
};

template <class Rule>
class Composed final : public CachePolicy {
 public:
  Composed(RouterView& router, Placement placement)
      : router_(router), placement_(std::move(placement)), eviction_(router) {}

  void on_interest(const InterestArrival& interest) override {
    if (!interest.is_new_request && Rule::counts_requests) return;
    eviction_.requested(interest.name);
    if (victim_ == interest.name) victim_ = no_slot;
  }
  bool should_store(const DataArrival& data) override {
    if (!placement_(router_, data) || !eviction_.admits(data.name)) return false;
    if (Rule::finishes_victim && router_.rank(data.name) == 0) eviction_.arriving(data.name);
    arriving_ = data.name;
    return true;
  }
  std::optional<Victim> choose_victim() override {
    if (!Rule::finishes_victim || victim_ == no_slot) victim_ = eviction_.victim();
    if (!Rule::finishes_victim || victim_ != arriving_ || router_.rank(victim_) > 0) return Victim{victim_};
    eviction_.left(std::exchange(victim_, no_slot));
    return std::nullopt;
  }
  void after_store(Slot name) override {
    if (router_.rank(name) == 1) eviction_.entered(name);
  }
  void after_evict(Slot name) override {
    if (router_.rank(name) > 0) return;
    eviction_.left(name);
    victim_ = no_slot;
    if (name == arriving_) eviction_.arriving(name);  // It gave up its last packet to make room for its next.
  }

 private:
  RouterView& router_;
  Placement placement_;
  Rule eviction_;
  Slot victim_ = no_slot;
  Slot arriving_ = no_slot;
};

struct EvictionInfo {
  std::string name;
  std::string summary;
  std::unique_ptr<CachePolicy> (*make)(RouterView&, Placement);
};

/// Only the capacity tells `no-cache` from `lce-nolimit`.
class StoreAll final : public CachePolicy {
 public:
  bool should_store(const DataArrival& /*data*/) override { return true; }
  std::optional<Victim> choose_victim() override { return std::nullopt; }
};

template <class Rule>
Placement plain(const PolicyParameters& /*parameters*/) {
  return Rule{};
}

std::vector<PlacementInfo> placements() {
  return {
      {"lce", "store every packet", plain<LeaveCopyEverywhere>},
      {"lcd", "store one hop below the serving node", plain<LeaveCopyDown>},
      {"prob",
       "store with a fixed probability",
       [](const PolicyParameters& values) { return FixedProbability{values.at("prob.p")}; },
       {{"prob.p", PolicyParameter::Kind::number, 0.2, 0, 1, "The chance that a prob-* policy stores a packet."}}},
      {"probcache", "store more likely near the client", plain<ProbCache>},
      {"cl4m", "store at the path's most central router", plain<MostCentral>, {}, true},
      {"edge", "store at edge routers only", plain<EdgeOnly>},
  };
}

template <class Rule>
std::unique_ptr<CachePolicy> with(RouterView& router, Placement placement) {
  return std::make_unique<Composed<Rule>>(router, std::move(placement));
}

std::vector<EvictionInfo> evictions() {
  return {{"lru", "evict the least recently requested", with<Lru>},
          {"fifo", "evict the oldest", with<Fifo>},
          {"lfu", "evict the least often requested", with<Lfu>},
          {"random", "evict at random", with<RandomName>},
          {"sieve", "evict by SIEVE", with<Sieve>},
          {"s3fifo", "evict by S3-FIFO", with<S3Fifo>},
          {"arc", "evict by ARC", with<Arc>},
          {"tinylfu", "evict by W-TinyLFU", with<TinyLfu>}};
}

PolicyInfo compose(const PlacementInfo& placement, const EvictionInfo& eviction) {
  return {.name = placement.name + "-" + eviction.name,
          .summary = placement.summary + "; " + eviction.summary,
          .make = [place = placement.make, evict = eviction.make](
                      RouterView& router, const PolicyParameters& values) { return evict(router, place(values)); },
          .parameters = placement.parameters,
          .needs_centrality = placement.needs_centrality};
}

template <class Info>
Summaries summaries_of(const std::vector<Info>& rules) {
  Summaries summaries;
  for (const Info& rule : rules) summaries.emplace_back(rule.name, rule.summary);
  return summaries;
}

}  // namespace

Summaries placement_summaries() { return summaries_of(placements()); }
Summaries eviction_summaries() { return summaries_of(evictions()); }

// CodingCache (Wu, Li, Xie; ACM ICN 2013), as the PopNetCod paper describes it. That LRU chooses the name is our
// choice.
PolicyInfo codingcache() {
  PolicyInfo policy = compose(placements()[0], evictions()[0]);
  policy.name = "codingcache";
  policy.summary = "as lce-lru, but a packet that leaves is first mixed into those that stay";
  policy.mixes_evicted = true;
  return policy;
}

PolicyInfo no_cache() {
  return {.name = "no-cache",
          .summary = "store nothing; Interests are still aggregated",
          .make = make_part<StoreAll>,
          .capacity = PolicyInfo::Capacity::none};
}

PolicyInfo no_limit() {
  return {.name = "lce-nolimit",
          .summary = "store every packet, without a limit",
          .make = make_part<StoreAll>,
          .capacity = PolicyInfo::Capacity::unlimited};
}

std::vector<PolicyInfo> pairs(std::initializer_list<std::string_view> eviction_names) {
  std::vector<PolicyInfo> policies;
  for (const PlacementInfo& placement : placements()) {
    for (const EvictionInfo& eviction : evictions()) {
      if (std::ranges::count(eviction_names, eviction.name) > 0) policies.push_back(compose(placement, eviction));
    }
  }
  return policies;
}

}  // namespace popnetcod::policy
