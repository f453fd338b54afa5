#include "strategy/shared.hpp"

namespace popnetcod::strategy {
namespace {

class RandomHop final : public Strategy {
 public:
  explicit RandomHop(NodeView& node) : node_(node) {}

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const std::size_t drawn = node_.random_below(interest.next_hops.size());
    choice.faces.push_back(nth_listed(interest.next_hops, drawn, [](const NextHop&) { return true; }));
  }

 private:
  NodeView& node_;
};

}  // namespace

StrategyInfo random_hop() {
  return {
      .name = "random", .summary = "one next hop, drawn uniformly", .make = make_part<RandomHop>, .only_chooses = true};
}

}  // namespace popnetcod::strategy
