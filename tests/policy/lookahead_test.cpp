#include <gtest/gtest.h>

#include "support/fake_router.hpp"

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
  for (std::uint32_t segment = 0; segment < 8; ++segment) watch(0, 0, segment);
  for (std::uint32_t segment = 0; segment < 3; ++segment) watch(1, 0, segment);
  const std::vector<std::uint32_t> order = eviction_order();
  const auto place = [&](std::uint32_t segment) { return std::ranges::find(order, segment) - order.begin(); };
  EXPECT_LT(place(1), place(6));  // Both viewers are past it, though it was asked for later.
  EXPECT_LT(place(6), place(4));
  EXPECT_LT(place(4), place(3));
}

TEST_F(Lookahead, KeepsWhatIsAskedForOftenWhenDemandHasNoOrder) {
  for (int round = 0; round < 4; ++round) {
    watch(static_cast<std::uint16_t>(round % 3), 1, 0);
    router_.time += std::chrono::seconds(10);
  }
  watch(0, 2, 0);
  router_.time += std::chrono::seconds(10);
  EXPECT_EQ(eviction_order(), (std::vector<std::uint32_t>{200, 100}));
}

}  // namespace
}  // namespace popnetcod::test
