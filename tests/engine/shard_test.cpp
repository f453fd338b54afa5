#include <gmock/gmock.h>

#include <deque>
#include <set>

#include "engine/engine.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using Arrival = std::pair<Instant, Face>;

struct Batches {
  std::size_t done = 0;
  std::size_t waiting = 0;
  std::size_t largest = 0;
};

/// Its messages say whether they need the batch.
struct Listener final : engine::Node<bool> {
  Listener(engine::Shard<bool>& shard, NodeId id, Batches& shared) : Node(shard, id), batches(shared) {}

  Next receive(Face face, const bool& waits) override {
    if (!waits) {
      heard.emplace_back(now(), face);
      return Next::go_on;
    }
    ++batches.waiting;
    own_batch = batches.done;
    return Next::wait_for_batch;
  }
  Next resume(Face face, const bool& /*waits*/) override {
    EXPECT_EQ(batches.done, own_batch + 1);
    heard.emplace_back(now(), face);
    return Next::go_on;
  }
  void wake() override {}
  void prefetch(Face /*face*/, const bool& /*waits*/, engine::Stage /*stage*/) const override { ++hints; }

  Batches& batches;
  std::size_t own_batch = 0;
  std::vector<Arrival> heard;
  mutable std::size_t hints = 0;
};

TEST(Shard, DeliversInTheOrderOfTimeAndFaceAtAnyPace) {
  constexpr std::size_t count = 150;
  for (const engine::Pace pace : {engine::Pace{}, {1, true}, {12, false}, {12, true}}) {
    engine::Engine<bool> engine(
        {.step = 1ms, .window = 4ms, .pace = pace, .mailboxes = std::vector<engine::MailboxId>(count)});
    engine::Shard<bool>& shard = engine.shard(0);
    Batches batches;
    shard.set_batch([&] {
      batches = {batches.done + 1, 0, std::max(batches.largest, batches.waiting)};
      return true;
    });
    std::deque<Listener> nodes;
    for (std::size_t i = 0; i < count; ++i) shard.add(nodes.emplace_back(shard, id_at<NodeId>(i), batches));

    Random random(1, Purpose::codec);
    std::vector<std::set<Arrival>> sent(count);
    for (int i = 0; i < 3000; ++i) {
      const std::size_t node = random.below(count);
      const Arrival arrival{Instant(static_cast<int>(random.below(32)) * 250us), id_at<Face>(random.below(4))};
      if (sent[node].insert(arrival).second)
        shard.accept({arrival.first, id_at<NodeId>(node), arrival.second, false, random.chance(0.5)});
    }
    for (Instant next{}; next != never;) next = engine.run_window(next, never);

    for (std::size_t i = 0; i < count; ++i) EXPECT_THAT(nodes[i].heard, testing::ElementsAreArray(sent[i]));
    EXPECT_EQ(nodes.back().hints > 0, pace.prefetches);
    EXPECT_LE(batches.largest, pace.most_waiting);
    EXPECT_GE(batches.largest, std::min<std::size_t>(pace.most_waiting, 80));  // A device's batches stay large.
  }
}

}  // namespace
}  // namespace popnetcod::test
