// Adaptive SRTT-based Forwarding (Lehman and others, IWQoS 2016), as NFD has it.
#include <algorithm>
#include <deque>
#include <map>

#include "base/round_trip.hpp"
#include "base/units.hpp"
#include "popnetcod/strategy.hpp"

namespace popnetcod::strategy {
namespace {

using namespace std::chrono_literals;

class Asf final : public Strategy {
 public:
  Asf(NodeView& node, const PartParameters& values) : node_(node), max_timeouts_(values.at("asf.max_timeouts")) {}

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const Instant now = node_.now();
    Prefix& prefix = prefixes_[interest.prefix];
    ranking_.assign(interest.next_hops.begin(), interest.next_hops.end());
    for (const NextHop& hop : ranking_) prefix.hops[hop.face].check_timer(now, max_timeouts_);
    std::ranges::stable_sort(ranking_, {}, [&](const NextHop& hop) {
      const Hop& own = prefix.hops.at(hop.face);
      return std::tuple(hop.last_used, own.state, own.state == State::measured ? own.round_trip.smoothed : Duration{});
    });
    choice.faces.push_back(ranking_[0].face);
    if (prefix.next_probe == never) prefix.next_probe = now + from_seconds(5 * node_.random());
    if (!interest.is_retry && now >= prefix.next_probe && ranking_.size() > 1) {
      choice.faces.push_back(to_probe(std::span(ranking_).subspan(1), prefix));
      prefix.next_probe = now + 60s;
    }
    for (const Face face : choice.faces) prefix.hops[face].note_sent(interest.name, now);
  }

  void on_data(const IncomingData& data) override {
    prefixes_[data.prefix].hops[data.face].note_answer(data.name, node_.now());
  }
  void on_nack(const FailedInterest& interest) override { prefixes_[interest.prefix].hops[interest.face].fail(); }

 private:
  enum class State : std::uint8_t { measured, unmeasured, timed_out };

  struct Hop {
    State state = State::unmeasured;
    RoundTrip round_trip;
    Instant deadline = never;    ///< One timer at a time.
    std::uint32_t timed{};       ///< Only this name's Data stops it.
    std::uint32_t timeouts = 0;  ///< Since the last answer.
    // The hop's own list, since the PIT forgets a probe that another hop answered first.
    std::deque<std::pair<std::uint32_t, Instant>> sent;

    void note_sent(std::uint32_t name, Instant now) {
      constexpr std::size_t most_timed = 256;
      if (deadline == never) {
        deadline = now + timeout();
        timed = name;
      }
      while (!sent.empty() && sent.front().second + 4 * timeout() < now) sent.pop_front();
      if (sent.size() < most_timed) sent.emplace_back(name, now);
    }

    void note_answer(std::uint32_t name, Instant now) {
      if (name == timed || now > deadline) deadline = never;
      timeouts = 0;
      if (const auto found = std::ranges::find(sent, name, &decltype(sent)::value_type::first); found != sent.end()) {
        round_trip.add(now - found->second);
        sent.erase(found);
      }
      if (round_trip.is_known()) state = State::measured;
    }

    void check_timer(Instant now, double max_timeouts) {
      if (now <= deadline) return;
      deadline = never;
      if (++timeouts >= max_timeouts) fail();
    }

    void fail() {
      state = State::timed_out;
      deadline = never;
    }

    [[nodiscard]] Duration timeout() const {
      return round_trip.is_known() ? std::max<Duration>(round_trip.smoothed + 4 * round_trip.variation, 200ms) : 1s;
    }
  };

  struct Prefix {
    std::map<Face, Hop> hops;
    Instant next_probe = never;
  };

  /// The best that is unmeasured; else the j-th best of n, from 0, with odds of n - j.
  Face to_probe(std::span<const NextHop> others, const Prefix& prefix) {
    for (const NextHop& hop : others) {
      if (prefix.hops.at(hop.face).state == State::unmeasured) return hop.face;
    }
    std::size_t j = 0;
    for (std::size_t draw = node_.random_below(others.size() * (others.size() + 1) / 2); draw >= others.size() - j; ++j)
      draw -= others.size() - j;
    return others[j].face;
  }

  NodeView& node_;
  double max_timeouts_;
  std::map<std::uint32_t, Prefix> prefixes_;
  std::vector<NextHop> ranking_;
};

}  // namespace

StrategyInfo asf() {
  return {.name = "asf",
          .summary = "the next hop with the least round trip, found by probing",
          .make = make_part<Asf>,
          .parameters = {{"asf.max_timeouts", PartParameter::Kind::count, 1, 1, 1000,
                          "Time-outs in a row after which ASF avoids a next hop. NFD has 3."}}};
}

}  // namespace popnetcod::strategy
