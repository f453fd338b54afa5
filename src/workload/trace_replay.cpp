#include "workload/trace_replay.hpp"

#include <fmt/format.h>

#include "text/words.hpp"

namespace popnetcod::workload {

using formats::Trace;

TraceReplay::TraceReplay(const Trace& trace, const scenario::Settings& settings, std::size_t clients)
    : trace_(trace),
      settings_(settings),
      is_by_user_(!settings.client_column.empty()),
      is_timed_(settings.trace_pace == "timed"),
      hands_(clients) {
  if (settings.trace_warm_up >= trace.requests.size())
    settings.fail("trace.warm_up",
                  fmt::format("it leaves none of the trace's {}", text::counted(trace.requests.size(), "request")));
  if (is_timed_ && !trace.has_times)
    settings.fail("trace.pace", "the trace has no times; --set trace.time_column=N names their column");
  if (is_timed_) last_start_ = within_reach(trace.span / std::chrono::seconds(1) / settings.trace_speed, "trace.speed");

  for (std::size_t client = 0; client < clients && !is_by_user_; ++client) {
    const auto in_turn = [&](std::uint64_t requests) { return (requests + clients - 1 - client) / clients; };
    hands_[client].quota = {in_turn(settings.trace_warm_up), in_turn(trace.requests.size())};
  }
  if (!is_by_user_) return;
  std::uint64_t position = 0;
  trace.requests.for_each([&](const Trace::Request& request) {
    workload::ObjectRequests::Quota& quota = hands_[request.user % clients].quota;
    ++quota.requests;
    quota.warm_up += position++ < settings.trace_warm_up ? 1 : 0;
  });
}

void TraceReplay::keep_apart(Allowance allowance) {
  allowance_ = std::move(allowance);
  double seconds = 0;
  trace_.requests.for_each([&](const Trace::Request& request) { seconds += to_seconds(allowance_(request.object)); });
  last_start_ = within_reach(seconds, "trace.pace");
}

Instant TraceReplay::within_reach(double seconds, std::string_view key) const {
  if (seconds > scenario::limits::planned_seconds)
    settings_.fail(key, "the replay would last more than the limit of a simulated century");
  return Instant(from_seconds(seconds));
}

Instant TraceReplay::time_of(const Trace::Request& request) const {
  if (!is_timed_) return due_;
  return Instant(settings_.trace_speed == 1
                     ? std::chrono::duration_cast<Duration>(request.time)
                     : from_seconds(request.time / std::chrono::seconds(1) / settings_.trace_speed));
}

workload::ObjectRequests::Next TraceReplay::next(std::size_t client) {
  constexpr std::size_t page_size = decltype(trace_.requests)::page_size;
  const std::scoped_lock lock(mutex_);
  Ring<workload::ObjectRequests::Next>& own = hands_[client].requests;
  for (; own.empty(); ++dealt_) {
    if (dealt_ % page_size == 0) trace_.requests.read(dealt_ / page_size, page_);
    const Trace::Request& request = page_.at(dealt_ % page_size);
    workload::ObjectRequests::Next dealt{request.object, time_of(request)};
    if (allowance_) dealt.due = due_ += allowance_(request.object);
    if (Hand& hand = hands_[client_of(request, dealt_)]; hand.has_joined) hand.requests.push(dealt);
  }
  const workload::ObjectRequests::Next first = own.front();
  own.pop();
  return first;
}

}  // namespace popnetcod::workload
