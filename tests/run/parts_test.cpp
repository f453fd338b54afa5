// Parts of the user's, through the public headers alone.
#include "cache/manager.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

/// client1, router2, router1 and source1 in a row. One request for one packet, unless the keys say otherwise.
Results run_with(const Registry& parts, const Keys& keys) {
  return run(chain(2) + one_object(1, 1) + Keys{{"coding", "off"}} + keys, {.threads = 1}, Scenario("paper", parts));
}

/// Takes the cheapest hop unless `decide` says otherwise, and writes down what it hears.
struct Spy final : Strategy {
  using Decide = std::function<bool(NodeView&, Choice&)>;

  Spy(NodeView& view, std::vector<std::string>& lines, Decide rule) : node(view), log(lines), decide(std::move(rule)) {}
  void note(const std::string& what) {
    log.push_back(fmt::format("{} {} {}", node.now().time_since_epoch() / 1us, node.name(), what));
  }

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    note(fmt::format("from {} at cost {} tag {}", interest.face ? node.neighbour(*interest.face) : "nobody",
                     interest.next_hops[0].cost, node.tag()));
    node.set_tag(node.tag() + 1);
    if (!decide || !decide(node, choice)) choice.faces.push_back(interest.next_hops[0].face);
  }
  void on_data(const IncomingData& data) override {
    note(fmt::format("data after {} for {} tag {}{}", data.round_trip.value_or(0s) / 1us, data.askers.size(),
                     node.tag(), data.is_marked ? " marked" : ""));
  }
  void on_nack(const FailedInterest& /*interest*/) override { note("nack"); }
  void on_timeout(const FailedInterest& /*interest*/) override { note("time-out"); }
  void on_timer() override {
    note("timer");
    node.wake_after(3ms);
  }

  NodeView& node;
  std::vector<std::string>& log;
  Decide decide;
};

std::vector<std::string> spy_on(const Keys& keys, const Spy::Decide& decide = {}, Registry parts = {}) {
  std::vector<std::string> log;
  parts.strategies.add({.name = "spy", .make = [&](NodeView& node, const PartParameters&) {
                          return std::make_unique<Spy>(node, log, decide);
                        }});
  EXPECT_LT(run_with(parts, Keys{{"forwarding.strategy", "spy"}} + keys)["simulated_seconds"], 1);
  return log;
}

// An Interest takes 1140 µs to the first router and 1028 µs on each further link; Data takes 3710 and 1542.
TEST(OwnStrategy, HearsOfEachPacketAndTagsIt) {
  EXPECT_THAT(spy_on({}),
              ElementsAre("0 client1 from nobody at cost 3 tag 0", "1140 router2 from client1 at cost 2 tag 1",
                          "2168 router1 from router2 at cost 1 tag 2", "4738 router1 data after 2570 for 1 tag 3",
                          "6280 router2 data after 5140 for 1 tag 3", "9990 client1 data after 9990 for 0 tag 3"));
}

TEST(OwnStrategy, DropsOrRefuses) {
  const Keys once{{"demand.d.requests", "1"}, {"demand.d.retransmit", "off"}, {"protocol.interest_lifetime", "50ms"}};
  const auto ending = [&](const std::string& at, bool nacks) {
    return spy_on(once, [&](NodeView& node,
                            Choice& choice) { return choice.nacks = nacks && node.name() == at, node.name() == at; })
        .back();
  };
  EXPECT_EQ(ending("router1", true), "4336 client1 nack");
  EXPECT_EQ(ending("router1", false), "51140 router2 time-out");
  EXPECT_EQ(ending("client1", false), "50000 client1 time-out");
}

TEST(OwnStrategy, HasATimerThatKeepsNoRunGoing) {
  std::vector<std::string> log = spy_on({}, [](NodeView& node, Choice& /*choice*/) {
    if (node.is_client()) node.wake_after(3ms);
    return false;
  });
  std::erase_if(log, [](const std::string& line) { return !line.ends_with("timer"); });
  EXPECT_THAT(log, ElementsAre("3000 client1 timer", "6000 client1 timer", "9000 client1 timer"));
}

TEST(OwnQueue, SeesWhatWaitsAndItsMarkReachesTheClient) {
  struct MarkThird final : QueueDiscipline {
    Verdict judge(const OfferedPacket& packet) override {
      const bool is_third = packet.is_data && packet.queued_packets == 1 && packet.queued_bytes == 1355;
      EXPECT_TRUE(!is_third || packet.wait == 2 * 542us - 2 * 140us);  // They come as fast as the client's Interests.
      return is_third ? Verdict::mark : Verdict::pass;
    }
  };
  Registry parts;
  parts.queue_disciplines.add({.name = "third", .make = [](LinkView& link, const PartParameters&) {
                                 return link.sender() == "source1" ? std::make_unique<MarkThird>() : nullptr;
                               }});
  const std::vector<std::string> log = spy_on({{"object_packets", "3"}, {"link.queue_discipline", "third"}}, {}, parts);
  EXPECT_EQ(std::ranges::count_if(log, [](const std::string& line) { return line.ends_with("marked"); }), 3);
  EXPECT_THAT(log.back(), testing::ContainsRegex("client1 .* marked"));
}

TEST(OwnControl, SetsThePaceAndTheTimeOut) {
  struct Paced final : CongestionControl {
    [[nodiscard]] double window() const override { return 100; }
    [[nodiscard]] Duration pause() const override { return 20ms; }
    [[nodiscard]] Duration timeout() const override { return 300ms; }
  };
  Registry parts;
  parts.controls.add({.name = "paced", .make = make_part<Paced>});
  const Keys paced{{"client.control", "paced"}};
  EXPECT_DOUBLE_EQ(run_with(parts, paced + Keys{{"object_packets", "11"}})["simulated_seconds"], 0.2 + 0.00999);
  EXPECT_DOUBLE_EQ(run_with(parts, paced + Keys{{"events", "0s down client1;5ms up client1"}})["delay_mean_ms"],
                   309.99);
}

TEST(OwnPolicy, KnowsItsRouterAndReadsWhatAnotherWrote) {
  struct AtTheTop final : CachePolicy {
    explicit AtTheTop(RouterView& view) : router(view) {}
    bool before_forward(const InterestArrival& /*interest*/) override {
      router.set_tag(router.name() == "router1" ? router.tag() * 3 : 7);
      return false;
    }
    bool should_store(const DataArrival& /*data*/) override {
      const bool is_mine = router.tag() == 21;
      router.set_tag(0);
      return is_mine;
    }
    std::optional<Victim> choose_victim() override { return std::nullopt; }
    RouterView& router;
  };
  Registry parts;
  parts.policies.add({.name = "top", .make = make_part<AtTheTop>});
  const Results results = run_with(parts, {{"policy", "top"}, {"objects.requests", "2"}});
  EXPECT_EQ(results["stored_packets"], 1);
  EXPECT_EQ(results["hops_mean"], (3 + 2) / 2.0);
}

TEST(OwnParts, DeclareKeysOfEveryKind) {
  Registry parts;
  ControlInfo control = parts.controls.find("fixed");
  EXPECT_THAT(refusal([&] { parts.controls.add(control); }),
              testing::HasSubstr("already a congestion control named fixed"));
  control.name = "mine";
  control.parameters = {{"mine.steps", PartParameter::Kind::count, 2, 1, 5, "Steps."},
                        {"mine.mood", PartParameter::Kind::choice, 1, 0, 0, "Mood.", {"calm", "eager"}}};
  parts.controls.add(control);
  EXPECT_EQ(Scenario("paper", parts).get("mine.mood"), "eager");
  EXPECT_THAT(refusal([&] { run_with(parts, {{"mine.steps", "1.5"}}); }), testing::HasSubstr("mine.steps"));
  EXPECT_THAT(run_with(parts, {{"mine.steps", "3"}}).notes, has_note("mine.steps has no effect"));
  EXPECT_THAT(run_with(parts, {{"mine.steps", "3"}, {"client.control", "mine"}}).notes,
              testing::Not(has_note("mine.steps")));
}

TEST(Manager, RunsAPolicyWithoutPacketsOrACoder) {
  struct Count {
    std::size_t packets = 0;
  };
  struct Shelf {
    cache::Slots<Count>& slots() { return counts; }
    std::size_t rank(Slot slot) { return counts[slot].packets; }
    static std::size_t generation_size(Slot /*slot*/) { return 1; }
    static std::size_t packet_weight(Slot /*slot*/) { return 1; }
    std::size_t unsent(Slot slot, Face /*face*/, Instant /*now*/) { return rank(slot); }
    void prefetch(Slot /*slot*/) {}
    void drop(Slot slot, const cache::Drop& drop) { counts[slot].packets -= drop.fresh; }
    cache::Slots<Count> counts;
  } shelf;
  const PolicyRegistry policies;
  const PartParameters values;
  const content::Directory directory{.parameters = &values};
  cache::Moment moment;
  cache::StoreCounters counters;
  cache::Manager<Shelf> manager(
      {policies.find("lce-lru"), {}, 2, 1, true, 0, 1s, directory, Random(1, Purpose::policy)}, shelf, moment,
      counters);
  std::string hits;
  for (const char name : std::string("abacabca")) {
    const Slot slot = shelf.counts.acquire(id_at<content::NameId>(static_cast<std::size_t>(name - 'a')));
    manager.on_interest({slot, {}, false});
    hits += shelf.rank(slot) > 0 ? name : '-';
    if (shelf.rank(slot) == 0) manager.offer({slot}, [&] { ++shelf.counts[slot].packets; });
    shelf.counts.release(slot);
  }
  EXPECT_EQ(hits, "--a-a---");
}

}  // namespace
}  // namespace popnetcod::test
