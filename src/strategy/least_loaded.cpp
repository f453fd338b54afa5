// NetCodNDN's strategy spreads a generation's Interests over all paths. Without coding a name has one packet, so at a
// router every next hop ties; `fewest-pending` is the strategy that then still balances the load.
#include <algorithm>

#include "strategy/builtin.hpp"

namespace popnetcod::strategy {
namespace {

/// Ties are drawn at random.
template <std::uint32_t Candidate::* load>
class Least final : public Strategy {
 public:
  void choose(const Departure& interest, std::vector<Face>& faces) override {
    const std::uint32_t least = std::ranges::min(interest.candidates, {}, load).*load;
    auto skip =
        interest.random.one_of(static_cast<std::uint64_t>(std::ranges::count(interest.candidates, least, load)));
    faces.push_back(std::ranges::find_if(interest.candidates, [&](const Candidate& hop) {
                      return hop.*load == least && skip-- == 0;
                    })->face);
  }
};

}  // namespace

StrategyInfo least_loaded() {
  return {.name = "least-loaded",
          .summary = "the next hop with the fewest Interests outstanding for the name",
          .make = make<Least<&Candidate::load>>,
          .spills_over = true};
}

StrategyInfo fewest_pending() {
  return {.name = "fewest-pending",
          .summary = "the next hop with the fewest Interests outstanding over all names",
          .make = make<Least<&Candidate::total_load>>,
          .spills_over = true};
}

}  // namespace popnetcod::strategy
