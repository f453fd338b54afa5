// What a client does with the timer that `client.timer` names, and with the send slots of ndnSIM's consumers.
#include "ndn/client.hpp"

namespace popnetcod::ndn {

void Client::start_timer(Flow& flow) {
  flow.timer = protocol_.make_timer(protocol_.interest_lifetime, links_.size());
  if (flow.timer->has_slots() && flow.account.job().draw_gap) flow.slots = std::make_unique<Flow::Slots>();
  read_timer(flow);
}

[[gnu::noinline]] void Client::read_timer(Flow& flow) {
  for (Path& path : flow.paths) {
    path.timeout = flow.timer->timeout(path.face);
    if (!path.timed.empty()) wake_for(flow, std::max(now(), path.next_timeout()));
  }
}

[[gnu::noinline]] bool Client::is_too_late(const Packet& data) const {
  if (fetch_ == nullptr || !fetch_->lacks(data.name)) return false;
  const RetryTimer& timer = *fetch_->askers[0].flow->timer;
  const auto& interests = fetch_->of(data.name).interests;
  return !interests.empty() && std::none_of(interests.rbegin(), interests.rend(), [&](const Sent& sent) {
    return timer.takes_data_after(now() - sent.attempts.last);
  });
}

/// A class without requests to come has its slots only while it needs them.
void Client::wait_for_slot(Fetch& fetch) {
  Flow& flow = *fetch.askers[0].flow;
  if (!flow.slots) return;
  fetch.waits_for_slot = true;
  flow.slots->waiting.insert(fetch.object.first);
  if (flow.account.next_start() != never) return;
  if (flow.slots->next < now()) flow.slots->next = now() + flow.account.job().draw_gap();
  wake_for(flow, flow.slots->next);
}

Instant Client::use_slots(Flow& flow) {
  workload::Account& account = flow.account;
  Flow::Slots& slots = *flow.slots;
  const auto next = [&] {
    return account.next_start() != never || slots.waiting.empty() ? account.next_start() : slots.next;
  };
  while (next() <= now()) {
    const bool is_taken = retransmit_lowest(slots);
    if (!is_taken && account.next_start() > now()) break;
    if (!is_taken) start_request(flow);
    if (!is_taken && account.next_start() != never) continue;
    const Duration gap = account.job().draw_gap();
    account.postpone(gap, now());
    slots.next = now() + gap;
  }
  return next();
}

bool Client::retransmit_lowest(Flow::Slots& slots) {
  for (const std::uint64_t sent_before = serial_; !slots.waiting.empty();) {
    Fetch* const fetch = table_.find(slots.waiting.extract(slots.waiting.begin()).value(), fib_.directory());
    if (fetch != nullptr && std::exchange(fetch->waits_for_slot, false)) send_interests(*fetch);
    if (serial_ != sent_before) return true;
  }
  return false;
}

}  // namespace popnetcod::ndn
