#include <gtest/gtest.h>

#include "support/fake_router.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

class Lookahead : public testing::Test {
 protected:
  /// A viewer on `face` fetches a segment of one generation, and a second passes.
  void watch(std::uint16_t face, std::uint32_t content, std::uint32_t segment) {
    const Slot name{100 * content + segment};
    router_.names[name] = {content, segment, 0, 0};
    policy_->on_interest({name, Face{face}, false});
    if (router_.ranks[name] == 0) {
      router_.ranks[name] = 1;
      policy_->after_store(name);
    }
    router_.sent[{name, Face{face}}] = 1;
    router_.time += std::chrono::milliseconds(200);
  }

  std::vector<std::uint32_t> eviction_order() {
    std::vector<std::uint32_t> order;
    for (std::size_t i = 0; i < router_.names.size(); ++i) {
      const Slot name = policy_->choose_victim().value_or(Victim{}).name;
      router_.ranks[name] = 0;
      policy_->after_evict(name);
      order.push_back(static_cast<std::uint32_t>(name));
    }
    return order;
  }

  FakeRouter router_;
  std::unique_ptr<CachePolicy> policy_ = router_.make("lookahead");
};

TEST_F(Lookahead, KeepsWhatLiesJustAheadOfAViewer) {
  router_.shape.segment = 50;
  router_.size = 8;
  for (std::uint32_t segment = 0; segment < 8; ++segment) watch(0, 0, segment);
  for (std::uint32_t segment = 0; segment < 3; ++segment) watch(1, 0, segment);
  for (int offer = 0; offer < 8; ++offer) policy_->should_store({Slot{0}});  // Offers pay for a fresh ranking.
  const std::vector<std::uint32_t> order = eviction_order();
  const auto place = [&](std::uint32_t segment) { return std::ranges::find(order, segment) - order.begin(); };
  EXPECT_LT(place(1), place(6));  // Both viewers are past it, though it was asked for later.
  EXPECT_LT(place(6), place(4));
  EXPECT_LT(place(4), place(3));
}

TEST_F(Lookahead, KeepsWhatIsAskedForOftenWhenDemandHasNoOrder) {
  router_.k = router_.size = 1;
  policy_ = router_.make("lookahead");
  for (int round = 0; round < 4; ++round) {
    watch(static_cast<std::uint16_t>(round % 3), 1, 0);
    router_.time += std::chrono::seconds(10);
  }
  watch(0, 2, 0);
  router_.time += std::chrono::seconds(10);
  EXPECT_EQ(eviction_order(), (std::vector<std::uint32_t>{200, 100}));
}

double hits_on(const std::string& trace, const std::string& policy) {
  return run({{"trace.file", trace}, {"policy", policy}}, {.threads = 1}, Scenario("single-cache"))["store_hits"];
}

void expect_near_the_best(const std::string& trace) {
  for (const char* rival : {"lce-sieve", "lce-s3fifo", "lce-arc", "lce-tinylfu"})
    EXPECT_GE(hits_on(trace, "lookahead"), 0.97 * hits_on(trace, rival)) << trace << ", " << rival;
}

TEST_F(Lookahead, IsNearTheBestEvictionOnEveryKindOfDemand) {
  Random random(7, Purpose::demand);
  const auto skewed = [&] { return static_cast<std::uint64_t>(std::pow(3000, random.uniform())); };
  const std::map<std::string, std::function<std::uint64_t(std::uint64_t)>> kinds{
      {"frequency", [&](std::uint64_t) { return skewed(); }},
      {"recency", [&](std::uint64_t i) { return i / 4 + random.below(1 + random.below(150)); }},
      {"loop", [&](std::uint64_t i) { return i % 130; }},
      {"scans", [&](std::uint64_t i) { return i % 700 < 500 ? skewed() : 10'000 + i; }},
      {"drift", [&](std::uint64_t i) { return 10'000 + skewed() - i / 40; }}};
  Scratch scratch;
  for (const auto& [kind, object_at] : kinds) {
    std::string trace;
    for (std::uint64_t i = 0; i < 20'000; ++i) trace += std::to_string(object_at(i)) + "\n";
    expect_near_the_best(scratch.write(kind + ".txt", trace));
  }
}

TEST_F(Lookahead, IsNearTheBestEvictionOnRealTraces) {
  SKIP_WITHOUT_REAL_INPUTS();
  for (const char* file : {"trace-webcachesim.tr", "trace-cloudphysics-head.txt"})
    expect_near_the_best(real_input(file));
}

}  // namespace
}  // namespace popnetcod::test
