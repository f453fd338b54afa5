// A policy in which each router on an Interest's way bids for the Data, and only the highest bidder stores it. The bid
// travels up in the Interest's tag, and whoever answers copies that tag into the Data.
//   auction sweep tree --policy lce-lru,auction --seeds 3
#include <popnetcod/command_line.hpp>
#include <set>
#include <unordered_map>

using popnetcod::Slot;

class Auction final : public popnetcod::CachePolicy {
 public:
  explicit Auction(popnetcod::RouterView& router) : router_(router), tie_break_(router.random() / 2) {}

  void on_interest(const popnetcod::InterestArrival& interest) override {
    if (!interest.is_new_request) return;
    double& requests = requests_[router_.number(interest.name)];
    if (stored_.erase({requests++, interest.name}) > 0) stored_.emplace(requests, interest.name);
  }

  /// The bid is the hits that the name would have had, less those of the name that it would push out.
  bool before_forward(const popnetcod::InterestArrival& interest) override {
    if (router_.capacity() == 0) return false;
    const double gain = requests_of(interest.name) - (packets_ < router_.capacity() ? 0 : stored_.begin()->first);
    const double bid = bids_[router_.number(interest.name)] = gain + tie_break_;
    if (gain > 0 && bid > router_.tag()) router_.set_tag(bid);
    return false;
  }

  bool should_store(const popnetcod::DataArrival& data) override {
    return router_.tag() == bids_[router_.number(data.name)];
  }
  std::optional<popnetcod::Victim> choose_victim() override { return popnetcod::Victim{stored_.begin()->second}; }

  void after_store(Slot name) override {
    ++packets_;
    stored_.emplace(requests_of(name), name);
  }
  void after_evict(Slot name) override {
    --packets_;
    if (router_.rank(name) == 0) stored_.erase({requests_of(name), name});
  }

 private:
  double requests_of(Slot name) { return requests_[router_.number(name)]; }

  popnetcod::RouterView& router_;
  double tie_break_;  // Makes each router's bids its own.
  std::size_t packets_ = 0;
  std::unordered_map<std::uint32_t, double> requests_, bids_;
  std::set<std::pair<double, Slot>> stored_;  // The least requested first.
};

int main(int argc, char** argv) {
  popnetcod::Registry parts;
  parts.policies.add(
      {.name = "auction", .summary = "the highest bidder on the path stores", .make = popnetcod::make_part<Auction>});
  return popnetcod::run_command_line(argc, argv, parts);
}
