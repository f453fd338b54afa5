#include "policy/builtin.hpp"
#include "policy/evictions.hpp"
#include "policy/placements.hpp"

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

template <class Eviction>
class Composed final : public CachePolicy {
 public:
  Composed(RouterView& router, Placement placement) : router_(router), placement_(std::move(placement)) {}

  void on_interest(const InterestArrival& interest) override {
    if (interest.is_new_request || !Eviction::counts_requests) eviction_.requested(interest.name);
  }
  bool should_store(const DataArrival& data) override { return placement_(router_, data); }
  std::optional<Victim> choose_victim() override { return Victim{eviction_.victim(router_)}; }
  void after_store(Slot name) override {
    if (router_.rank(name) == 1) eviction_.entered(name);
  }
  void after_evict(Slot name) override {
    if (router_.rank(name) == 0) eviction_.left(name);
  }

 private:
  RouterView& router_;
  Placement placement_;
  Eviction eviction_;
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

template <class Eviction>
PolicyInfo compose(const PlacementInfo& placement, const std::string& name, const std::string& victim) {
  return {.name = placement.name + "-" + name,
          .summary = placement.summary + "; evict " + victim,
          .make =
              [make = placement.make](RouterView& router, const PolicyParameters& values) {
                return std::make_unique<Composed<Eviction>>(router, make(values));
              },
          .parameters = placement.parameters,
          .needs_centrality = placement.needs_centrality};
}

}  // namespace

std::vector<PolicyInfo> baselines() {
  const auto store_all = [](RouterView&, const PolicyParameters&) { return std::make_unique<StoreAll>(); };
  std::vector<PolicyInfo> policies{
      {.name = "no-cache",
       .summary = "store nothing; Interests are still aggregated",
       .make = store_all,
       .capacity = PolicyInfo::Capacity::none},
      {.name = "lce-nolimit",
       .summary = "store every packet, without a limit",
       .make = store_all,
       .capacity = PolicyInfo::Capacity::unlimited},
  };
  for (const PlacementInfo& placement : placements()) {
    policies.push_back(compose<Lru>(placement, "lru", "the least recently requested"));
    policies.push_back(compose<Fifo>(placement, "fifo", "the oldest"));
    policies.push_back(compose<Lfu>(placement, "lfu", "the least often requested"));
    policies.push_back(compose<RandomName>(placement, "random", "at random"));
    policies.push_back(compose<Sieve>(placement, "sieve", "by SIEVE"));
  }
  return policies;
}

}  // namespace popnetcod::policy
