#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

class RandomHop final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<Face>& faces) override {
    faces.push_back(interest.candidates[interest.random.below(interest.candidates.size())].face);
  }
};

}  // namespace

StrategyInfo random_hop() {
  return {.name = "random", .summary = "one next hop, drawn uniformly", .make = make<RandomHop>};
}

}  // namespace popnetcod::strategy
