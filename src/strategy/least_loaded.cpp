// NetCodNDN's strategy, which spreads a generation's Interests over all paths.
#include <algorithm>

#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

class LeastLoaded final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<FaceId>& faces) override {
    const std::uint32_t least = std::ranges::min(interest.candidates, {}, &Candidate::load).load;
    const auto ties = static_cast<std::size_t>(std::ranges::count(interest.candidates, least, &Candidate::load));
    std::size_t skip = ties > 1 ? interest.random.below(ties) : 0;
    for (const Candidate& hop : interest.candidates) {
      if (hop.load == least && skip-- == 0) return faces.push_back(hop.face);
    }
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
