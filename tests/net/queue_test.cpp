// Each discipline on a case worked out by hand from its specification.
#include <gmock/gmock.h>

#include "base/units.hpp"
#include "popnetcod/registry.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using Verdict = QueueDiscipline::Verdict;

/// A link on which 1,000 bytes take 1 ms, and whose random numbers are all the same.
class StillLink final : public LinkView {
 public:
  [[nodiscard]] std::string_view sender() const override { return "a"; }
  [[nodiscard]] std::string_view receiver() const override { return "b"; }
  [[nodiscard]] double bits_per_second() const override { return 8e6; }
  [[nodiscard]] Duration delay() const override { return {}; }
  [[nodiscard]] std::size_t capacity() const override { return 100; }
  double random() override { return 0.24; }

  std::unique_ptr<QueueDiscipline> make(const std::string& name, PartParameters values = {}) {
    const QueueDisciplineInfo info = Registry().queue_disciplines.find(name);
    for (const PartParameter& parameter : info.parameters) values.try_emplace(parameter.key, parameter.default_value);
    return info.make(*this, values);
  }
};

OfferedPacket behind(std::size_t packets, Duration now) {
  return {Instant(now), static_cast<int>(packets) * 1ms, 1000, true, packets, 1000 * packets};
}

/// Offers a packet every 10 ms. Returns the times of those that get the verdict.
std::vector<int> times_of(Verdict verdict, QueueDiscipline& queue, std::size_t queued, int from, int to) {
  std::vector<int> times;
  for (int time = from; time <= to; time += 10) {
    if (queue.judge(behind(queued, time * 1ms)) == verdict) times.push_back(time);
  }
  return times;
}

TEST(Codel, DropsByItsControlLawAndResumesAtTheLastRate) {
  StillLink link;
  const auto codel = link.make("codel");
  // After an interval, and then at gaps of 100 / sqrt(n) ms: 200, 270.7, 328.4, 378.4.
  EXPECT_THAT(times_of(Verdict::drop, *codel, 20, 0, 400), ElementsAre(100, 200, 280, 330, 380));
  EXPECT_THAT(times_of(Verdict::drop, *codel, 4, 410, 590), ElementsAre());  // Below the target.
  // The count had grown by 4, so the gaps start at 100 / sqrt(4): 750, 794.7.
  EXPECT_THAT(times_of(Verdict::drop, *codel, 20, 600, 800), ElementsAre(700, 750, 800));
  EXPECT_THAT(times_of(Verdict::drop, *codel, 0, 810, 2990), ElementsAre());
  EXPECT_THAT(times_of(Verdict::drop, *codel, 20, 3000, 3200), ElementsAre(3100, 3200));  // 16 intervals have passed.
}

TEST(Codel, CanMarkAndSparesAQueueOfOnePacket) {
  StillLink link;
  EXPECT_THAT(times_of(Verdict::mark, *link.make("codel", {{"codel.mark", 1}}), 20, 0, 250), ElementsAre(100, 200));
  EXPECT_THAT(times_of(Verdict::drop, *link.make("codel", {{"codel.target", 1e-4}}), 1, 0, 250), ElementsAre());
}

TEST(NfdMarks, ComeEverSoonerAboveTheThreshold) {
  StillLink link;
  const auto marks = link.make("nfd-marks");
  EXPECT_THAT(times_of(Verdict::mark, *marks, 66, 0, 300), ElementsAre(100, 180, 230, 280));  // 170.7, 228.4, 278.4.
  EXPECT_THAT(times_of(Verdict::mark, *marks, 65, 310, 600), ElementsAre());
  EXPECT_THAT(times_of(Verdict::mark, *marks, 66, 610, 790), ElementsAre(710, 790));
}

TEST(Red, RaisesItsChanceWithEachPacketThatPasses) {
  StillLink link;
  PartParameters values{
      {"red.min_threshold", 2}, {"red.max_threshold", 6}, {"red.max_probability", 0.2}, {"red.weight", 1}};
  // At a length of 4 the chance is 0.1 / (1 - 0.1 count), which passes 0.24 at a count of 6. It starts at 0, then at 1.
  EXPECT_THAT(times_of(Verdict::drop, *link.make("red", values), 4, 0, 190), ElementsAre(60, 120, 180));
  EXPECT_THAT(times_of(Verdict::drop, *link.make("red", values), 1, 0, 900), ElementsAre());
  EXPECT_THAT(times_of(Verdict::drop, *link.make("red", values), 6, 0, 20), ElementsAre(0, 10, 20));
  values.insert({{"red.gentle", 1}, {"red.mark", 1}});
  EXPECT_THAT(times_of(Verdict::mark, *link.make("red", values), 6, 0, 30),
              ElementsAre(10, 20, 30));  // 0.2, then 0.25.
}

TEST(Red, AveragesTheQueueAndLetsTheAverageFallWhileIdle) {
  for (const auto& [idle, verdict] : {std::pair{900us, Verdict::drop}, {1100us, Verdict::pass}}) {
    StillLink link;
    const auto red = link.make(
        "red",
        {{"red.min_threshold", 3}, {"red.max_threshold", 3.01}, {"red.weight", 0.5}, {"red.mean_packet_size", 1000}});
    EXPECT_EQ(red->judge(behind(4, 0ms)), Verdict::pass);   // The average is 2, and the link is idle from 5 ms on.
    EXPECT_EQ(red->judge(behind(10, 0ms)), Verdict::drop);  // It is 6, and halves in each idle millisecond.
    EXPECT_EQ(red->judge(behind(0, 5ms + idle)), verdict);
  }
}

}  // namespace
}  // namespace popnetcod::test
