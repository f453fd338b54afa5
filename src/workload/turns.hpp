#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <functional>

#include "base/units.hpp"

namespace popnetcod::workload {

/// Lets several clients make one request at a time. Each request has a planned start, which is when the one before it
/// should be over. One that takes longer delays all that follow. The clients must run on one thread.
class Turns {
 public:
  using Call = std::function<void(Instant start)>;

  /// `gap` is the least time from one request's end to the next one's start.
  explicit Turns(Duration gap) : gap_(gap) {}

  /// When the request starts. That is `never` while an earlier one has not ended, and `call` is then told later.
  Instant ask(Instant planned, const Call& call) {
    if (planned == next_) return planned + late_;
    waiting_.emplace(planned.time_since_epoch().count(), &call);
    return never;
  }

  /// `next` is the planned start of the request that follows.
  void end(Instant next, Instant now) {
    next_ = next;
    late_ = std::max(late_, now + gap_ - next);
    const auto found = waiting_.find(next.time_since_epoch().count());
    if (found == waiting_.end()) return;
    (*found->second)(next + late_);
    waiting_.erase(found);
  }

 private:
  Duration gap_;
  Instant next_{};
  Duration late_{};
  boost::unordered_flat_map<Duration::rep, const Call*> waiting_;
};

}  // namespace popnetcod::workload
