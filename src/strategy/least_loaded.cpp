// NetCodNDN's strategy spreads a generation's Interests over all paths. Without coding a name has one packet, so at a
// router every next hop ties; `fewest-pending` is the strategy that then still balances the load.
#include "strategy/shared.hpp"

namespace popnetcod::strategy {
namespace {

/// Ties are drawn at random.
template <std::uint32_t NextHop::* load>
class Least final : public Strategy {
 public:
  explicit Least(NodeView& node) : node_(node) {}

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const NextHop& least = *std::ranges::min_element(interest.next_hops, {}, load);
    const auto ties = [&](const NextHop& hop) { return hop.*load == least.*load; };
    const auto count = static_cast<std::size_t>(std::ranges::count_if(interest.next_hops, ties));
    choice.faces.push_back(count == 1 ? least.face : nth_listed(interest.next_hops, node_.random_below(count), ties));
  }

 private:
  NodeView& node_;
};

}  // namespace

StrategyInfo least_loaded() {
  return {.name = "least-loaded",
          .summary = "the next hop with the fewest Interests outstanding for the name",
          .make = make_part<Least<&NextHop::outstanding>>,
          .spills_over = true,
          .only_chooses = true};
}

StrategyInfo fewest_pending() {
  return {.name = "fewest-pending",
          .summary = "the next hop with the fewest Interests outstanding over all names",
          .make = make_part<Least<&NextHop::total_outstanding>>,
          .spills_over = true,
          .only_chooses = true};
}

}  // namespace popnetcod::strategy
