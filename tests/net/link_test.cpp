#include "net/link.hpp"

#include <gtest/gtest.h>

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;

net::Link link_with(std::uint32_t queue, net::Loss loss = {}) {
  return {{BitRate{8'000'000}, 5ms, queue, loss}, {}, Random(1, Purpose::loss)};
}

TEST(Link, SerialisesQueuesAndDropsAtTheTail) {
  net::Link link = link_with(2);  // 1000 bytes take 1 ms.
  EXPECT_EQ(link.transmit(Instant(0ms), 1000, never), Instant(6ms));
  EXPECT_EQ(link.transmit(Instant(0ms), 1000, never), Instant(7ms));
  EXPECT_EQ(link.transmit(Instant(0ms), 500, never), Instant(7500us));
  EXPECT_EQ(link.transmit(Instant(999us), 1000, never), std::nullopt);
  EXPECT_EQ(link.transmit(Instant(1ms), 1000, never), Instant(8500us));
  EXPECT_EQ(link.transmit(Instant(20ms), 1000, Instant(26ms)), std::nullopt);
  EXPECT_EQ(link.counters().overflowed, 1);
  EXPECT_EQ(link.counters().cut_off, 1);
  EXPECT_EQ(link.counters().busy, 4500us);
}

TEST(Link, LosesByPacketByteBitOrBurst) {
  // 1 - (1 - p)^100 and 1 - (1 - p)^800; a packet escapes the bursts that began 0 to 3 packets before it.
  for (const auto& [loss, expected] : {std::pair{net::Loss{0.05}, 0.05},
                                       {{0.001, net::Loss::Unit::byte}, 0.0952},
                                       {{0.001, net::Loss::Unit::bit}, 0.5509},
                                       {{0.01, net::Loss::Unit::burst}, 0.0248}}) {
    net::Link link = link_with(0, loss);
    for (int i = 0; i < 100'000; ++i) link.transmit(Instant(i * 1s), 100, never);
    EXPECT_NEAR(share(link.counters().lost, 100'000), expected, 0.004);
  }
}

TEST(Link, LosesInRunsOfTheMeanLengthAndKeepsTheMeanLoss) {
  for (const auto& [rate, length] : {std::pair{0.05, 4.0}, {0.3, 1.0}, {0.6, 20.0}}) {
    net::Link link = link_with(0, {.rate = rate, .run = length});
    std::size_t runs = 0;
    bool was_lost = false;
    for (int i = 0; i < 400'000; ++i) {
      const bool is_lost = !link.transmit(Instant(i * 1s), 100, never);
      runs += is_lost && !was_lost ? 1 : 0;
      was_lost = is_lost;
    }
    EXPECT_NEAR(share(link.counters().lost, 400'000), rate, 0.06 * rate);
    EXPECT_NEAR(share(link.counters().lost, runs), length, 0.05 * length);
  }
}

}  // namespace
}  // namespace popnetcod::test
