// PCON's forwarding (Schneider, Yi, Zhang and Zhang, ICN 2016). Each next hop has a share of a prefix's Interests. The
// cheapest starts with all, and marked Data moves a part of its face's share to the other faces, in equal parts.
//
// Our reading: that part is the same at any distance from the marking queue; a time-out or a Nack counts as a mark; a
// retry takes the next hop unused longest; and no Interest is sent as a probe.
#include <map>

#include "strategy/shared.hpp"

namespace popnetcod::strategy {
namespace {

class Pcon final : public Strategy {
 public:
  Pcon(NodeView& node, const PartParameters& values) : node_(node), step_(values.at("pcon.step")) {}

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const std::span<const NextHop> hops = interest.next_hops;
    Shares& shares = shares_[interest.prefix];
    if (shares.empty()) shares[hops[0].face] = 1;
    double total = 0;
    for (const NextHop& hop : hops) total += shares[hop.face];
    if (interest.is_retry || hops.size() == 1 || total == 0)
      return choice.faces.push_back(std::ranges::min_element(hops, {}, &NextHop::last_used)->face);
    double left = total * node_.random();
    const auto is_drawn = [&](const NextHop& hop) { return (left -= shares[hop.face]) < 0; };
    choice.faces.push_back(std::find_if(hops.begin(), hops.end() - 1, is_drawn)->face);
  }

  void on_data(const IncomingData& data) override {
    if (data.is_marked) move_away_from(data.face, data.prefix);
  }
  void on_nack(const FailedInterest& interest) override { move_away_from(interest.face, interest.prefix); }
  void on_timeout(const FailedInterest& interest) override { move_away_from(interest.face, interest.prefix); }

 private:
  using Shares = std::map<Face, double>;

  void move_away_from(Face congested, std::uint32_t prefix) {
    Shares& shares = shares_[prefix];
    if (shares.size() < 2 || !shares.contains(congested)) return;
    const double moved = step_ * shares[congested];
    for (auto& [face, share] : shares)
      share += face == congested ? -moved : moved / static_cast<double>(shares.size() - 1);
  }

  NodeView& node_;
  double step_;
  std::map<std::uint32_t, Shares> shares_;  ///< By prefix.
};

}  // namespace

StrategyInfo pcon() {
  return {.name = "pcon",
          .summary = "a split over the next hops, which moves away from one whose Data is marked",
          .make = make_part<Pcon>,
          .parameters = {{"pcon.step", PartParameter::Kind::number, 0.02, 0, 1,
                          "The part of a face's share of Interests that one mark moves to the other faces."}},
          .spills_over = true};
}

}  // namespace popnetcod::strategy
