#include <algorithm>

#include "support/fake_router.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

/// The eviction rules by their definitions, over a plain list in order of entry.
class ReferenceStore {
 public:
  explicit ReferenceStore(std::string rule) : rule_(std::move(rule)) {}

  void request(Slot name) {
    last_request_[name] = ++clock_;
    for (Entry& entry : entries_) {
      entry.requests += entry.name == name ? 1 : 0;
      entry.visited = entry.visited || entry.name == name;
    }
  }

  void enter(Slot name) { entries_.push_back({name}); }

  void leave(Slot name) {
    const auto position = static_cast<std::size_t>(std::ranges::find(entries_, name, &Entry::name) - entries_.begin());
    entries_.erase(entries_.begin() + static_cast<std::ptrdiff_t>(position));
    if (hand_ == entries_.size()) hand_ = 0;
  }

  Slot victim() {
    if (rule_ == "lru")
      return std::ranges::min(entries_, {}, [&](const Entry& entry) { return last_request_[entry.name]; }).name;
    if (rule_ == "lfu") return std::ranges::min(entries_, {}, &Entry::requests).name;
    while (rule_ == "sieve" && std::exchange(entries_[hand_].visited, false)) hand_ = (hand_ + 1) % entries_.size();
    return entries_[hand_].name;
  }

 private:
  struct Entry {
    Slot name;
    int requests = 0;
    bool visited = false;
  };

  std::string rule_;
  std::vector<Entry> entries_;
  std::map<Slot, int> last_request_;
  std::size_t hand_ = 0;
  int clock_ = 0;
};

TEST(Eviction, EachRuleMatchesItsDefinitionThroughLongRuns) {
  for (const std::string rule : {"lru", "fifo", "lfu", "sieve"}) {
    FakeRouter router;
    const auto policy = router.make("lce-" + rule);
    ReferenceStore reference(rule);
    Random random(1, Purpose::demand);
    for (std::size_t step = 0, stored = 0; step < 50'000; ++step) {
      const Slot name = id_at<Slot>(random.below(1 + random.below(60)));
      policy->on_interest({name, {}, false});
      reference.request(name);
      if (router.ranks[name] == 3) continue;
      if (stored == 40) {
        const Slot victim = policy->choose_victim().value_or(Victim{Slot{999}}).name;
        ASSERT_EQ(victim, reference.victim()) << rule << ", step " << step;
        if (--router.ranks[victim] == 0) reference.leave(victim);
        policy->after_evict(victim);
        --stored;
      }
      if (++router.ranks[name] == 1) reference.enter(name);
      policy->after_store(name);
      ++stored;
    }
  }
}

TEST(Eviction, RandomPicksEachStoredNameEquallyOften) {
  FakeRouter router;
  const auto policy = router.make("lce-random");
  std::map<Slot, int> picks;
  for (const std::uint32_t name : {0, 1, 2, 3, 4}) {
    router.ranks[Slot{name}] = 1;
    policy->after_store(Slot{name});
  }
  router.ranks[Slot{1}] = 0;
  policy->after_evict(Slot{1});
  for (int i = 0; i < 8000; ++i) ++picks[policy->choose_victim().value_or(Victim{Slot{1}}).name];
  for (const std::uint32_t name : {0, 2, 3, 4}) EXPECT_NEAR(picks[Slot{name}], 2000, 150);
  EXPECT_EQ(picks[Slot{1}], 0);
}

double store_rate(const std::string& name, const DataArrival& data) {
  FakeRouter router;
  const auto policy = router.make(name);
  int stored = 0;
  for (int i = 0; i < 100'000; ++i) stored += policy->should_store(data) ? 1 : 0;
  return stored / 1e5;
}

TEST(Placement, ProbabilitiesFollowTheirFormulas) {
  EXPECT_NEAR(store_rate("prob-lru", {}), 0.2, 0.005);
  // From a source, second of three routers: N = 300, so 0.3 * (2/3)^3. From a store, c = 4: 0.3 * (2/4)^4.
  EXPECT_NEAR(store_rate("probcache-lru", {{}, false, false, {100, 0, 1}, {100, 0, 1}}), 0.0889, 0.003);
  EXPECT_NEAR(store_rate("probcache-lru", {{}, false, true, {100, 0, 1}, {100, 0, 1}}), 0.01875, 0.002);
}

/// The hops to the serving node in each of some requests for one packet, over five routers.
std::vector<double> hops_on_chain(const std::string& policy, std::size_t requests) {
  std::vector<double> hops;
  double before = 0;
  for (std::size_t n = 1; n <= requests; ++n) {
    const double total =
        run(chain(5) + one_object(1, n) + Keys{{"policy", policy}})["hops_mean"] * static_cast<double>(n);
    hops.push_back(std::round(total - std::exchange(before, total)));
  }
  return hops;
}

TEST(Placement, EachStoresWhereItsRuleSays) {
  using testing::ElementsAre;
  EXPECT_THAT(hops_on_chain("no-cache", 2), ElementsAre(6, 6));
  EXPECT_THAT(hops_on_chain("lce-fifo", 2), ElementsAre(6, 1));
  EXPECT_THAT(hops_on_chain("lcd-lru", 7), ElementsAre(6, 5, 4, 3, 2, 1, 1));
  EXPECT_THAT(hops_on_chain("cl4m-lfu", 5), ElementsAre(6, 3, 2, 1, 1));  // The middle router is the most central.
  EXPECT_THAT(hops_on_chain("edge-sieve", 2), ElementsAre(6, 1));
  EXPECT_EQ(run(chain(5) + one_object(1, 2) + Keys{{"policy", "edge-lru"}})["stored_packets"], 1);
  EXPECT_EQ(run(chain(5) + one_object(1, 2))["stored_packets"], 5);
  // Of four routers, the middle two tie, and the one nearer the client stores.
  EXPECT_EQ(run(chain(4) + one_object(1, 2) + Keys{{"policy", "cl4m-lru"}})["hops_mean"], (5 + 2) / 2.0);
}

TEST(Placement, PolicyAndCapacityCanDifferByTierAndByNode) {
  const Keys keys = chain(3) + one_object(1, 2);
  EXPECT_EQ(run(keys + Keys{{"cache.edge_size", "0"}})["hops_mean"], (4 + 2) / 2.0);
  EXPECT_EQ(run(keys + Keys{{"cache.edge_policy", "no-cache"}, {"cache.node_sizes", "router2=0"}})["hops_mean"],
            (4 + 3) / 2.0);
  EXPECT_EQ(run(keys + Keys{{"cache.node_policies", "*=no-cache;router1=lce-lru"}})["stored_packets"], 1);
  EXPECT_THAT(refusal([&] { run(keys + Keys{{"cache.node_sizes", "ruoter*=5"}}); }),
              testing::HasSubstr("no router's name matches 'ruoter*'"));
}

TEST(Lru, IsWithinAPointOfChesApproximation) {
  const auto weight = [](int i) { return 1.0 / i; };
  const auto over_objects = [&](double time, auto factor) {
    double sum = 0;
    for (int i = 1; i <= 1000; ++i) sum += factor(i) * (1 - std::exp(-weight(i) * time));
    return sum;
  };
  double time = 0;
  while (over_objects(time, [](int) { return 1; }) < 100) time += 0.1;
  EXPECT_NEAR(run({}, {.threads = 1}, Scenario("single-cache"))["store_hit_rate"],
              over_objects(time, weight) / over_objects(1e9, weight), 0.01);
}

TEST(Lru, HasTheKnownHitsOnRealTraces) {
  SKIP_WITHOUT_REAL_INPUTS();
  for (const auto& [file, hits] : {std::pair{"trace-webcachesim.tr", 5032},
                                   {"trace-cloudphysics-head.csv", 2436},
                                   {"trace-cloudphysics-head.txt", 2436}}) {
    EXPECT_EQ(run(chain(1) +
                  Keys{{"trace.file", real_input(file)}, {"object_packets", "1"}, {"cache_size", "100"}})["store_hits"],
              hits)
        << file;
  }
}

TEST(Eviction, CodingMovesOneCachesHitsByUnderAPoint) {
  for (const std::string rule : {"lru", "fifo", "lfu", "sieve", "s3fifo", "arc", "tinylfu"}) {
    const auto hit_rate = [&](const char* coding) {
      return run({{"policy", "lce-" + rule},
                  {"coding", coding},
                  {"object_packets", "20"},
                  {"cache_size", "2000"},
                  {"objects.requests", "10000"},
                  {"objects.warm_up", "2000"}},
                 {.threads = 1}, Scenario("single-cache"))["hit_rate"];
    };
    EXPECT_NEAR(hit_rate("on"), hit_rate("off"), 0.01) << rule;
  }
}

// Three clients fetch the object's two generations twice each: in turn, and then with interleaved bursts.
TEST(Policy, HearsOfEachRequestOnceAtEachRouter) {
  struct Counting final : CachePolicy {
    explicit Counting(int& total) : requests(total) {}
    void on_interest(const InterestArrival& interest) override { requests += interest.is_new_request ? 1 : 0; }
    bool should_store(const DataArrival& /*data*/) override { return false; }
    std::optional<Victim> choose_victim() override { return std::nullopt; }
    int& requests;
  };
  for (const char* loss : {"0", "0.05"}) {
    std::array<int, 2> requests{};
    PolicyRegistry policies;
    policies.add({.name = "counting", .make = [&](RouterView& router, const PolicyParameters&) {
                    return std::make_unique<Counting>(requests[router.is_edge() ? 1 : 0]);
                  }});
    run(chain(2) + one_object(200, 2) +
            Keys{{"policy", "counting"}, {"line.clients", "3"}, {"client.start_spread", "1000s"}, {"link.loss", loss}},
        {.threads = 1}, Scenario("paper", policies));
    EXPECT_THAT(requests, testing::ElementsAre(12, 12));
    requests = {};
    run(chain(2) + one_object(200, 2) + Keys{{"policy", "counting"}, {"line.clients", "3"}, {"link.loss", loss}},
        {.threads = 1}, Scenario("paper", policies));
    EXPECT_THAT(requests, testing::ElementsAre(testing::Le(12), 12));
  }
}

TEST(Placement, PassesOverRoutersWithoutAStore) {
  for (const char* policy : {"lcd-lru", "cl4m-lru"})
    EXPECT_EQ(
        run(chain(3) + one_object(1, 2) + Keys{{"policy", policy}, {"cache.core_size", "0"}})["request_hit_ratio"], 0.5)
        << policy;
}

}  // namespace
}  // namespace popnetcod::test
