#include "apps/client.hpp"

#include <algorithm>

#include "ndn/fib.hpp"

namespace popnetcod::apps {

using ndn::FaceCounters;
using ndn::FaceId;
using ndn::FlowCounters;

Client::Client(ndn::NodeSetup setup, std::unique_ptr<Workload> workload, const WindowSettings& window, Tally& tally)
    : Node(std::move(setup)),
      paths_(links_.size(), Path{{}, Window(window)}),
      tally_(tally),
      workload_(std::move(workload)) {
  totals_.wanted = workload_->wanted();
  schedule_next_request();
}

Client::Next Client::receive(FaceId face, const ndn::Packet& data) {
  count_arrival(face, data);
  Progress* const generation = progress_of(data.name);
  if (generation != nullptr && !generation->decoded && data.generation_size > 1) {
    ticket_ = coder_.absorb(generation->received, data.coded(), delivery_salt(data));
    return Next::wait_for_batch;
  }
  coder_.inspect(data.coded(), data.generation_size, delivery_salt(data));
  const bool innovative = generation != nullptr && !generation->decoded;
  if (innovative) coder_.store(generation->received, data.coded());
  on_checked_data(face, data, innovative);
  return Next::go_on;
}

void Client::resume(FaceId face, const ndn::Packet& data) {
  const bool innovative = coder_.innovative(ticket_);
  if (innovative) coder_.count_absorbed(progress_of(data.name)->received, data.coded());
  on_checked_data(face, data, innovative);
}

void Client::wake() {
  expire_interests();
  if (next_start_ <= now()) start_request();
  send_interests();
  wake_by(next_start_);
  for (const Path& path : paths_) {
    if (!path.outstanding.empty()) wake_by(path.outstanding.front().time + path.window.timeout());
  }
}

std::size_t Client::open_interests() const {
  std::size_t total = 0;
  for (const Path& path : paths_) total += path.outstanding.size();
  return total;
}

ClientTotals Client::totals(Instant end) const {
  ClientTotals totals = totals_;
  if (!generations_.empty() && totals.completed > 0) totals.stall += workload_->open_stall(end);
  return totals;
}

void Client::schedule_next_request() {
  next_start_ = workload_->next_start(now()).value_or(never);
  wake_by(next_start_);
}

void Client::start_request() {
  next_start_ = never;
  download_ = {
      .client = id(), .number = static_cast<std::uint32_t>(totals_.completed), .request = workload_->request(now())};
  download_.request.start = now();
  download_.is_first = requests_ == 0;
  const ndn::Object& object = download_.request.object;
  for (std::size_t i = 0; i < object.generations; ++i)
    generations_.push_back({coding::Generation(object.generation_size(i))});
  first_wanting_ = 0;
  ++requests_;
  undecoded_ = object.generations;
}

void Client::send_interests() {
  const auto load = [&](std::size_t face) {
    const Path& path = paths_[face];
    return path.outstanding.size() < path.window.size() ? path.outstanding.size() : SIZE_MAX - 1;
  };
  while (first_wanting_ < generations_.size()) {
    Progress& generation = generations_[first_wanting_];
    if (generation.decoded || generation.received.rank() + generation.outstanding >= generation.received.size()) {
      ++first_wanting_;
      continue;
    }
    if (std::ranges::all_of(paths_, [](const Path& path) { return path.outstanding.size() >= path.window.size(); }))
      return;
    const FaceId face = ndn::Fib{0, paths_.size()}.least_loaded(load, random_);
    const ndn::NameId name = download_.request.object.name(first_wanting_);
    Path& path = paths_[index(face)];
    const Instant first_asked = std::min(take_overdue(name), now());
    download_.has_retried = download_.has_retried || first_asked < now();
    path.outstanding.push_back({now(), first_asked, name});
    ++generation.outstanding;
    wake_by(now() + path.window.timeout());
    send_interest(face,
                  {.request = id_at<ndn::RequestId>(kernels::random_word(index(id()) << 32U | index(name), requests_)),
                   .name = name,
                   .generation_size = generation.received.size(),
                   .is_retry = first_asked < now(),
                   .warm_up = download_.request.warm_up});
  }
}

Instant Client::settle(FaceId face, ndn::NameId name, bool innovative) {
  Path& path = paths_[index(face)];
  Instant first_asked = never;
  if (const auto sent = std::ranges::find(path.outstanding, name, &SentInterest::name);
      sent != path.outstanding.end()) {
    first_asked = sent->first_asked;
    path.window.on_answer(now() - sent->time, path.outstanding.size() >= path.window.size());
    path.outstanding.erase(sent);
    if (!path.outstanding.empty()) wake_by(std::max(now(), path.outstanding.front().time + path.window.timeout()));
    reopen(name);
    count(face, &FaceCounters::out, &FlowCounters::satisfied);
  }
  if (first_asked != never || !innovative) return first_asked;

  // It came after its time-out, and stands in for the packet that has been awaited longest.
  if (const Instant overdue = take_overdue(name); overdue != never) return overdue;
  Instant* oldest = &first_asked;
  for (Path& other : paths_) {
    for (SentInterest& sent : other.outstanding) {
      if (sent.name == name && sent.first_asked < *oldest) oldest = &sent.first_asked;
    }
  }
  return std::exchange(*oldest, never);
}

Instant Client::take_overdue(ndn::NameId name) {
  const auto found = std::ranges::find(overdue_, name, &SentInterest::name);
  if (found == overdue_.end()) return never;
  const Instant first_asked = found->first_asked;
  overdue_.erase(found);
  return first_asked;
}

void Client::on_checked_data(FaceId face, const ndn::Packet& data, bool innovative) {
  const Instant first_asked = settle(face, data.name, innovative);
  if (!download_.request.warm_up) {
    ++counters_.data;
    counters_.non_innovative += innovative ? 0 : 1;
    totals_.surplus += first_asked == never ? 1 : 0;
    if (first_asked != never) {
      tally_.delay.add(static_cast<std::uint64_t>((now() - first_asked).count()));
      tally_.hops.add(data.routers + 1U);
      totals_.round_trip_sum += now() - first_asked;
      ++totals_.answers;
    }
  }
  coder_.release(data.coded());
  if (innovative) {
    download_.wire_bytes += protocol_.data_size(data.generation_size);
    // Without a retransmission of its own, a refetched packet is a leftover of the request before.
    download_.is_hit = download_.is_hit && (download_.has_retried ? data.is_hit : data.served_by_store);
    Progress& generation = *progress_of(data.name);
    if (generation.received.complete()) on_decoded(generation, data.name);
  }
  send_interests();
}

void Client::on_decoded(Progress& generation, ndn::NameId name) {
  coder_.decode(generation.received, id_at<coding::ContentId>(index(name)));
  coder_.clear(generation.received);
  generation.decoded = true;
  if (--undecoded_ == 0) on_download_complete();
}

void Client::on_download_complete() {
  generations_.clear();
  overdue_.clear();
  download_.end = now();
  workload_->on_complete(download_);
  ++tally_.completed;
  schedule_next_request();

  const Request& request = download_.request;
  if (download_.is_first) totals_.startup_delay = download_.stall;
  if (request.warm_up) return;
  if (!download_.is_first) totals_.stall += download_.stall;
  totals_.hits += download_.is_hit ? 1 : 0;
  totals_.goodput_sum += download_.goodput(protocol_.packet_size);
  totals_.download_time += download_.duration();
  totals_.wire_bytes += download_.wire_bytes;
  totals_.switches += totals_.completed > 0 && request.representation != last_representation_ ? 1 : 0;
  last_representation_ = request.representation;
  ++totals_.completed;
  ++tally_.by_representation.at(request.representation);
  if (tally_.keep_downloads) tally_.downloads.push_back(download_);
}

void Client::expire_interests() {
  for (std::size_t face = 0; face < paths_.size(); ++face) {
    Path& path = paths_[face];
    const Instant sent_by = now() - path.window.timeout();
    std::erase_if(path.outstanding, [&](const SentInterest& sent) {
      if (sent.time > sent_by) return false;
      path.window.on_timeout(sent.time, now());
      if (sent.first_asked != never && progress_of(sent.name) != nullptr) overdue_.push_back(sent);
      reopen(sent.name);
      counters_.timeouts += download_.request.warm_up ? 0 : 1;
      count(id_at<FaceId>(face), &FaceCounters::out, &FlowCounters::timed_out);
      return true;
    });
  }
}

Client::Progress* Client::progress_of(ndn::NameId name) {
  const std::size_t generation = index(name) - index(download_.request.object.first);  // Wraps if below.
  return generation < generations_.size() ? &generations_[generation] : nullptr;
}

void Client::reopen(ndn::NameId name) {
  Progress* const generation = progress_of(name);
  // The count is 0 for an Interest left over from an earlier request for the same object.
  if (generation == nullptr || generation->outstanding == 0) return;
  --generation->outstanding;
  if (generation->decoded || generation->received.complete()) return;
  if (generation->received.rank() + generation->outstanding < generation->received.size()) {
    first_wanting_ = std::min(first_wanting_, static_cast<std::size_t>(generation - generations_.data()));
  }
}

}  // namespace popnetcod::apps
