// NetCodNDN's strategy, which spreads a generation's Interests over all paths.
#include <algorithm>

#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

class LeastLoaded final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<FaceId>& faces) override {
    if (interest.candidates.size() == 1) return faces.push_back(interest.candidates[0].face);
    // Loads are as good as random, so nothing here branches on them.
    std::uint32_t least = UINT32_MAX;
    std::size_t ties = 0;
    for (const Candidate& hop : interest.candidates) {
      ties = ties * (hop.load >= least ? 1 : 0) + (hop.load <= least ? 1 : 0);
      least = std::min(least, hop.load);
    }
    const std::size_t skip = interest.random.one_of(ties);
    std::size_t chosen = 0;
    for (std::size_t seen = 0; const Candidate& hop : interest.candidates) {
      seen += hop.load == least ? 1 : 0;
      chosen += seen <= skip ? 1 : 0;
    }
    faces.push_back(interest.candidates[chosen].face);
  }
};

}  // namespace

StrategyInfo least_loaded() {
  return {.name = "least-loaded",
          .summary = "the next hop with the fewest Interests outstanding",
          .make = make<LeastLoaded>,
          .spills_over = true};
}

}  // namespace popnetcod::strategy
