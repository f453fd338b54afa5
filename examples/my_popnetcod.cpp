// A cache policy of your own, with the whole command line:
//   my-popnetcod sweep zipf --policy second-request,lce-lru --seeds 3 --out results/mine
#include <deque>
#include <map>
#include <popnetcod/command_line.hpp>
#include <set>

using popnetcod::Slot;

/// Stores a name once enough faces have asked for it, and evicts the name that was stored first.
class SecondRequest final : public popnetcod::CachePolicy {
 public:
  SecondRequest(popnetcod::RouterView& router, double faces) : router_(router), faces_(faces) {}

  void on_interest(const popnetcod::InterestArrival& interest) override {
    askers_[segment_of(interest.name)].insert(interest.face);
  }

  bool should_store(const popnetcod::DataArrival& data) override {
    return static_cast<double>(askers_[segment_of(data.name)].size()) >= faces_;
  }

  std::optional<popnetcod::Victim> choose_victim() override { return popnetcod::Victim{stored_.front()}; }

  void after_store(Slot name) override {
    if (router_.rank(name) == 1) stored_.push_back(name);
  }

  void after_evict(Slot name) override {
    if (router_.rank(name) == 0) stored_.pop_front();
  }

 private:
  using Segment = std::pair<std::uint32_t, std::uint32_t>;

  // A slot is reused once its name has nothing stored or pending, so history goes by the name's parts.
  [[nodiscard]] Segment segment_of(Slot name) const {
    return {router_.parts(name).content, router_.parts(name).segment};
  }

  popnetcod::RouterView& router_;
  double faces_;
  std::map<Segment, std::set<popnetcod::Face>> askers_;
  std::deque<Slot> stored_;
};

int main(int argc, char** argv) {
  popnetcod::PolicyRegistry policies;
  policies.add(
      {.name = "second-request",
       .summary = "store what several faces have asked for; evict the oldest",
       .make = [](auto& router,
                  const auto& values) { return std::make_unique<SecondRequest>(router, values.at("second.requests")); },
       .parameters = {{"second.requests", popnetcod::PolicyParameter::Kind::number, 2, 1, 100,
                       "Faces that must ask for a segment before it is stored."}}});
  return popnetcod::run_command_line(argc, argv, policies);
}
