#include "strategy/shared.hpp"

namespace popnetcod::strategy {
namespace {

class Multicast final : public Strategy {
 public:
  void choose(const OutgoingInterest& interest, Choice& choice) override {
    hops_.assign(interest.next_hops.begin(), interest.next_hops.end());
    std::ranges::sort(hops_, {}, &NextHop::listed);  // A client's window is that of the first.
    for (const NextHop& hop : hops_) choice.faces.push_back(hop.face);
  }

 private:
  std::vector<NextHop> hops_;
};

}  // namespace

StrategyInfo multicast() {
  return {.name = "multicast", .summary = "every next hop", .make = make_part<Multicast>, .only_chooses = true};
}

}  // namespace popnetcod::strategy
