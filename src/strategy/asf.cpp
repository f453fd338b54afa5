// Adaptive SRTT-based Forwarding (Lehman and others, IWQoS 2016), as NFD has it.
#include <algorithm>
#include <deque>
#include <map>

#include "base/round_trip.hpp"
#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

using namespace std::chrono_literals;

class Asf final : public Strategy {
 public:
  explicit Asf(const PolicyParameters& values) : max_timeouts_(values.at("asf.max_timeouts")) {}

  void choose(const Departure& interest, std::vector<Face>& faces) override {
    ranking_.assign(interest.candidates.begin(), interest.candidates.end());
    for (const Candidate& hop : ranking_) hops_[hop.face].check_timer(interest.now, max_timeouts_);
    std::ranges::sort(ranking_, {}, [this](const Candidate& hop) {
      const Hop& own = hops_.at(hop.face);
      return std::tuple(hop.last_used, own.state, own.state == State::measured ? own.round_trip.smoothed : Duration{},
                        hop.rank);
    });
    faces.push_back(ranking_[0].face);
    if (next_probe_ == never) next_probe_ = interest.now + from_seconds(5 * interest.random.uniform());
    if (!interest.is_retry && interest.now >= next_probe_ && ranking_.size() > 1) {
      faces.push_back(to_probe(std::span(ranking_).subspan(1), interest.random));
      next_probe_ = interest.now + 60s;
    }
    for (const Face face : faces) hops_[face].note_sent(interest.name, interest.now);
  }

  void on_data(Face face, content::NameId name, Instant now) override { hops_[face].note_answer(name, now); }
  void on_nack(Face face) override { hops_[face].fail(); }

 private:
  enum class State : std::uint8_t { measured, unmeasured, timed_out };

  struct Hop {
    State state = State::unmeasured;
    RoundTrip round_trip;
    Instant deadline = never;    ///< One timer at a time.
    content::NameId timed{};     ///< Only this name's Data stops it.
    std::uint32_t timeouts = 0;  ///< Since the last answer.
    // The hop's own list, since the PIT forgets a probe that another hop answered first.
    std::deque<std::pair<content::NameId, Instant>> sent;

    void note_sent(content::NameId name, Instant now) {
      constexpr std::size_t most_timed = 256;
      if (deadline == never) {
        deadline = now + timeout();
        timed = name;
      }
      while (!sent.empty() && sent.front().second + 4 * timeout() < now) sent.pop_front();
      if (sent.size() < most_timed) sent.emplace_back(name, now);
    }

    void note_answer(content::NameId name, Instant now) {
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

  /// The best that is unmeasured; else the j-th best of n, from 0, with odds of n - j.
  Face to_probe(std::span<const Candidate> others, Random& random) const {
    for (const Candidate& hop : others) {
      if (hops_.at(hop.face).state == State::unmeasured) return hop.face;
    }
    std::size_t j = 0;
    for (std::size_t draw = random.below(others.size() * (others.size() + 1) / 2); draw >= others.size() - j; ++j)
      draw -= others.size() - j;
    return others[j].face;
  }

  double max_timeouts_;
  std::map<Face, Hop> hops_;
  std::vector<Candidate> ranking_;
  Instant next_probe_ = never;
};

}  // namespace

StrategyInfo asf() {
  return {.name = "asf",
          .summary = "the next hop with the least round trip, found by probing",
          .make = [](const PolicyParameters& values) { return std::make_unique<Asf>(values); },
          .parameters = {{"asf.max_timeouts", PolicyParameter::Kind::number, 1, 1, 1000,
                          "Time-outs in a row after which ASF avoids a next hop. NFD has 3."}},
          .measures = true};
}

}  // namespace popnetcod::strategy
