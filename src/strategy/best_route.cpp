// NFD's default. It measures nothing, so only a retry leaves a dead path.
#include <algorithm>

#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

class BestRoute final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<Face>& faces) override {
    faces.push_back(std::ranges::min(interest.candidates, {}, [](const Candidate& hop) {
                      return std::pair(hop.last_used, hop.rank);
                    }).face);
  }
};

}  // namespace

StrategyInfo best_route() {
  return {.name = "best-route",
          .summary = "the cheapest next hop; a retry takes the one unused longest",
          .make = make<BestRoute>};
}

}  // namespace popnetcod::strategy
