// How a client starts and ends its requests.
#include "ndn/client.hpp"

#include <numeric>

namespace popnetcod::ndn {

Client::Client(NodeSetup setup, std::vector<workload::Job> jobs, const ControlInfo& control, std::size_t window,
               Redundancy redundancy, const workload::Books& books)
    : Node(setup), loads_(links_.size()), books_(books), redundancy_(redundancy) {
  for (workload::Job& job : jobs) {
    const auto on_turn = [this, position = flows_.size()](Instant start) {
      wake_for(*flows_[position], start);
      remind_at(start);
    };
    Flow& flow = *flows_.emplace_back(std::make_unique<Flow>(flows_.size(), std::move(job), books_, on_turn));
    for (std::size_t face = 0; face < links_.size(); ++face) {
      Path& path = flow.paths.emplace_back(
          Path{.flow = &flow, .face = id_at<Face>(face), .timeout = protocol_.interest_lifetime});
      if (!flow.account.job().is_closed()) continue;
      path.place =
          std::make_unique<ClientFace>(ClientFace{fib_.name(), fib_.neighbour(path.face), window, path.timeout});
      path.control = control.make(*path.place, *fib_.directory().parameters);
      if (!path.control) throw std::logic_error("congestion control " + control.name + " made no instance");
      read_control(path);
    }
    if (protocol_.make_timer != nullptr) start_timer(flow);
    wake_for(flow, flow.account.next_start());
  }
}

void Client::wake() {
  moment_ = {now()};
  while (!alarms_.empty()) {
    const auto [time, position] = alarms_.top();
    Flow& flow = *flows_[position];
    if (time == flow.alarm && time > now()) return wake_by(time);
    alarms_.pop();
    if (time == flow.alarm) attend(flow);
  }
}

void Client::wake_for(Flow& flow, Instant time) {
  if (time >= flow.alarm) return;
  alarms_.emplace(flow.alarm = time, flow.position);
  wake_by(time);
}

void Client::attend(Flow& flow) {
  const workload::Account& account = flow.account;
  if (now() >= account.job().end()) stop(flow);
  const Instant check = flow.timer ? flow.timer->next_check(now()) : now();
  if (check == now()) expire_interests(flow);
  const Instant slot = flow.slots ? use_slots(flow) : never;
  while (account.next_start() <= now()) start_request(flow);
  relieved_.push_back(&flow);  // A pause may have ended.
  fill_windows();

  Instant next = std::min(slot, account.next_start());
  for (const Path& path : flow.paths)
    next =
        std::min({next, std::max(check, path.next_timeout()), path.paused_until > now() ? path.paused_until : never});
  // An alarm for a distant end would outlast the requests, and keep the run going.
  if (account.open_requests() > 0) next = std::min({next, account.job().end(), now() + protocol_.interest_lifetime});
  flow.alarm = never;
  wake_for(flow, next);
}

void Client::start_request(Flow& flow) {
  const workload::Job& job = flow.account.job();
  const workload::Download download = flow.account.begin(now());
  is_warming_up_ = download.request.warm_up;
  if (!job.is_closed()) {
    flow.account.plan_next(now());
    if (flow.load >= job.most_open) {
      books_.totals.shed += is_warming_up_ ? 0 : 1;
      return flow.account.fail(download, now());
    }
  }
  Fetch& fetch = table_.open(download.request.object, now());
  fetch.waits_for_slot = false;
  if (job.is_closed()) flow.fetch = &fetch;
  flow.load += fetch.askers.empty() ? 0 : 1;
  fetch.askers.push_back({&flow, download, !fetch.askers.empty()});
  if (!is_warming_up_ && std::ranges::count(fetch.measured, &flow) == 0) fetch.measured.push_back(&flow);
  send_interests(fetch);
}

[[gnu::noinline]] void Client::complete(Fetch& fetch) {
  for (Sent& sent : fetch.generations.back().interests) sent.is_spare = sent.is_spare || fetch.has_asked_for_spares;
  for (Fetch::Asker& asker : fetch.askers) {
    asker.download.receipt = fetch.receipt;
    asker.flow->account.complete(asker.download, now());
    after_request(asker);
  }
  table_.close(fetch);
}

template <class Ends>
void Client::give_up(Fetch& fetch, Ends ends, void (workload::Account::*end)(const workload::Download&, Instant)) {
  const std::size_t ended = std::erase_if(fetch.askers, [&](const Fetch::Asker& asker) {
    if (!ends(asker.flow)) return false;
    (asker.flow->account.*end)(asker.download, now());
    after_request(asker);
    return true;
  });
  if (ended == 0) return;
  std::erase_if(fetch.measured, ends);
  fetch.waits_for_slot = false;  // The slots may have been those of a class that has ended.
  if (!fetch.askers.empty()) return send_interests(fetch);
  for (Fetch::Progress& generation : fetch.generations) coder_.clear(generation.received);
  table_.close(fetch);
}

void Client::fail_impatient(Fetch& fetch) {
  give_up(fetch, [](const Flow* flow) { return !flow->account.job().retransmits; }, &workload::Account::fail);
}

void Client::after_request(const Fetch::Asker& asker) {
  Flow& flow = *asker.flow;
  flow.load -= asker.has_joined ? 1 : 0;
  flow.fetch = nullptr;
  if (!flow.account.job().is_closed() || now() >= flow.account.job().end()) return;
  flow.account.plan_next(now());
  wake_for(flow, flow.account.next_start());
}

void Client::stop(Flow& flow) {
  flow.account.stop(now());
  if (flow.account.open_requests() == 0) return;
  for (Fetch* fetch : table_.fetches())
    give_up(*fetch, [&](const Flow* own) { return own == &flow; }, &workload::Account::abandon);
}

std::size_t Client::open_interests() const { return std::accumulate(loads_.begin(), loads_.end(), std::size_t{0}); }

workload::ClientTotals Client::totals_at(Instant now) const {
  workload::ClientTotals totals = books_.totals;
  const std::optional<double> throughput = books_.meter.bits_per_second(now);
  totals.open_time = books_.meter.open_time(now);
  totals.has_asked = throughput.has_value();
  totals.throughput = throughput.value_or(0);
  for (const auto& flow : flows_) flow->account.add_to(totals, now);
  return totals;
}

void Client::add_to(workload::Tally& tally, Instant now) const {
  for (const auto& flow : flows_) flow->account.add_to(tally, now);
}

}  // namespace popnetcod::ndn
