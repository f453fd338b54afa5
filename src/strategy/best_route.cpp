// NFD's default. It measures nothing, so only a retry leaves a dead path.
#include "strategy/shared.hpp"

namespace popnetcod::strategy {
namespace {

class BestRoute final : public Strategy {
 public:
  void choose(const OutgoingInterest& interest, Choice& choice) override {
    choice.faces.push_back(std::ranges::min_element(interest.next_hops, {}, &NextHop::last_used)->face);
  }
};

}  // namespace

StrategyInfo best_route() {
  return {.name = "best-route",
          .summary = "the cheapest next hop; a retry takes the one unused longest",
          .make = make_part<BestRoute>,
          .only_chooses = true};
}

}  // namespace popnetcod::strategy
