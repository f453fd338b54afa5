#include "run/requests/arrivals.hpp"

#include <queue>

namespace popnetcod::run {
namespace {

constexpr std::size_t batch_size = 2048;

class TraceArrivals final : public Arrivals {
 public:
  explicit TraceArrivals(const plan::Plan& plan)
      : trace_(*plan.contents.trace()),
        replay_(*plan.demand.replay()),
        warm_up_(plan.settings.trace_warm_up),
        is_timed_(plan.demand.classes()[0].is_open) {}

  [[gnu::flatten]] void add_to(std::vector<Arrival>& batch) override {
    constexpr std::size_t page_size = decltype(trace_.requests)::page_size;
    static_assert(page_size % batch_size == 0);
    if (position_ == trace_.requests.size()) return;
    if (position_ % page_size == 0) trace_.requests.read(position_ / page_size, page_);
    const auto rest = std::span(page_).subspan(position_ % page_size);
    for (const formats::Trace::Request& request : rest.first(std::min(rest.size(), batch_size))) {
      batch.push_back(
          {is_timed_ ? replay_.time_of(request) : Instant(static_cast<std::int64_t>(position_) * plan::one_turn), 0,
           static_cast<std::uint32_t>(replay_.client_of(request, position_)), request.object, position_ < warm_up_});
      ++position_;
    }
  }

 private:
  const formats::Trace& trace_;
  const workload::TraceReplay& replay_;
  std::uint64_t warm_up_;
  bool is_timed_;
  std::vector<formats::Trace::Request> page_;
  std::uint64_t position_ = 0;
};

/// Clients of open classes ask at their own times. Between those, all clients of closed classes take turns.
class DrawnArrivals final : public Arrivals {
 public:
  explicit DrawnArrivals(const plan::Demand& demand) {
    for (const plan::ClientClass& group : demand.classes()) {
      const auto number = static_cast<std::uint32_t>(classes_.size());
      Class& own = classes_.emplace_back(Class{demand.quota(group, 0), Instant(group.values.start)});
      own.members.reserve(group.clients.size());
      for (std::uint32_t member = 0; member < group.clients.size(); ++member) {
        own.members.push_back(demand.draws(group, member));
        if (group.is_open) plan_next(number, member);
      }
      if (!group.is_open) closed_.push_back(number);
    }
    pass_the_turn();
  }

  [[gnu::flatten]] void add_to(std::vector<Arrival>& batch) override {
    while (batch.size() < batch_size && !(closed_.empty() && open_.empty())) {
      if (open_.empty() || (!closed_.empty() && clock_ < open_.top().time)) {
        batch.push_back(take_turn());
        continue;
      }
      const Arrival& first = batch.emplace_back(open_.top());
      open_.pop();
      plan_next(first.demand, first.member);
    }
  }

 private:
  struct Class {
    workload::ObjectRequests::Quota quota;  ///< Of each member.
    Instant start;
    std::vector<workload::Draws> members{};
  };
  struct IsLater {
    bool operator()(const Arrival& a, const Arrival& b) const {
      return std::tie(a.time, a.demand, a.member) > std::tie(b.time, b.demand, b.member);
    }
  };

  void plan_next(std::uint32_t demand, std::uint32_t member) {
    const workload::ObjectRequests::Quota& quota = classes_[demand].quota;
    workload::Draws& draws = classes_[demand].members[member];
    if (draws.drawn == quota.requests) return;
    const workload::ObjectRequests::Next next = draws();
    if (next.earliest < quota.stop)
      open_.push({next.earliest, demand, member, next.object, draws.drawn <= quota.warm_up});
  }

  Arrival take_turn() {
    Class& own = classes_[closed_[turn_]];
    workload::Draws& draws = own.members[member_];
    const Arrival arrival{clock_, closed_[turn_], member_, draws.next_object(), draws.drawn <= own.quota.warm_up};
    clock_ += plan::one_turn;
    if (++member_ == own.members.size() || clock_ >= own.quota.stop) {
      ++turn_;
      pass_the_turn();
    }
    return arrival;
  }

  /// To the first client of the next class that has started and is not done. If none has started, the clock leaps.
  void pass_the_turn() {
    member_ = 0;
    while (!closed_.empty()) {
      if (turn_ == closed_.size()) {
        turn_ = 0;
        const auto start_of = [&](std::uint32_t number) { return classes_[number].start; };
        clock_ = std::max(clock_, start_of(std::ranges::min(closed_, {}, start_of)));
      }
      const Class& own = classes_[closed_[turn_]];
      if (own.members[0].drawn == own.quota.requests || clock_ >= own.quota.stop) {
        closed_.erase(closed_.begin() + static_cast<std::ptrdiff_t>(turn_));
      } else if (own.start > clock_) {
        ++turn_;
      } else {
        return;
      }
    }
  }

  std::vector<Class> classes_;
  std::priority_queue<Arrival, std::vector<Arrival>, IsLater> open_;  ///< Each open client's next.
  std::vector<std::uint32_t> closed_;                                 ///< The classes that are not done.
  // Whose turn it is.
  std::size_t turn_ = 0;
  std::uint32_t member_ = 0;
  Instant clock_{};
};

}  // namespace

std::unique_ptr<Arrivals> Arrivals::of(const plan::Plan& plan) {
  if (plan.contents.trace() != nullptr) return std::make_unique<TraceArrivals>(plan);
  return std::make_unique<DrawnArrivals>(plan.demand);
}

}  // namespace popnetcod::run
