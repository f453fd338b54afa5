#include "coding/coder.hpp"

#include <gtest/gtest.h>

#include "base/random.hpp"
#include "coding/backends.hpp"
#include "coding/workspace.hpp"

namespace popnetcod::test {
namespace {

/// A coder whose arena has already given `used` bytes to others.
struct CoderRig {
  static constexpr std::size_t k = 100;

  explicit CoderRig(std::size_t used) { workspace.arena().take(used); }

  void store_one(coding::Generation& stored) {
    const coding::CodedPacket packet = coder.encode({}, k, {random.word()});
    if (is_innovative(stored, packet)) coder.store(stored, packet);
    coder.release(packet);
  }

  bool is_innovative(coding::Generation& stored, const coding::CodedPacket& packet) {
    coder.execute();
    const coding::Coder::Ticket ticket = coder.check(stored, packet, 0);
    coder.execute();
    return coder.innovative(ticket);
  }

  coding::Workspace workspace{coding::choose_backend("auto").make(0), k, std::nullopt};
  coding::Coder coder{workspace};
  Random random{1, Purpose::codec};
};

constexpr std::size_t small_run = 64;
constexpr std::size_t large_run = 64'000'000;

TEST(Coder, KeepsTheSamePacketsHoweverItsTableausGrowAndShrink) {
  const auto digest_after_churn = [](std::size_t used) {
    CoderRig rig(used);
    std::vector generations(40, coding::Generation(CoderRig::k));
    for (int i = 0; i < 5000; ++i) {
      coding::Generation& stored = generations[rig.random.below(generations.size())];
      rig.store_one(stored);
      if (stored.complete() || rig.random.chance(0.03))
        rig.coder.evict(stored, 1 + rig.random.below(stored.rank()), rig.random.word());
      if (stored.rank() == 0) continue;
      const coding::CodedPacket recoded = rig.coder.recode(stored, rig.random.word(), false);
      EXPECT_FALSE(rig.is_innovative(stored, recoded));
      rig.coder.release(recoded);
    }
    return rig.coder.digest();
  };
  EXPECT_EQ(digest_after_churn(large_run), digest_after_churn(small_run));
}

TEST(Coder, InALargeRunAPartOfAGenerationTakesLittleMoreThanItsRows) {
  CoderRig rig(large_run);
  std::vector generations(200, coding::Generation(CoderRig::k));
  for (coding::Generation& stored : generations)
    for (int i = 0; i < 30; ++i) rig.store_one(stored);
  EXPECT_LT(rig.workspace.arena().taken() - large_run, 200 * (30 + 10) * 128);
}

}  // namespace
}  // namespace popnetcod::test
