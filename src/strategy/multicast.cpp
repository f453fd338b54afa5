#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

class Multicast final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<Face>& faces) override {
    for (const Candidate& hop : interest.candidates) faces.push_back(hop.face);
  }
};

}  // namespace

StrategyInfo multicast() { return {.name = "multicast", .summary = "every next hop", .make = make<Multicast>}; }

}  // namespace popnetcod::strategy
