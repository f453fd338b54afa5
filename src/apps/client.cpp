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
  settle(face, data.name);
  on_checked_data(data, innovative);
  return Next::go_on;
}

void Client::resume(FaceId face, const ndn::Packet& data) {
  const bool innovative = coder_.innovative(ticket_);
  if (innovative) coder_.count_absorbed(progress_of(data.name)->received, data.coded());
  settle(face, data.name);
  on_checked_data(data, innovative);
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
  const ndn::Object& object = download_.request.object;
  for (std::size_t i = 0; i < object.generations; ++i)
    generations_.push_back({coding::Generation(object.generation_size(i))});
  first_wanting_ = 0;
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
    path.outstanding.push_back({now(), name});
    ++generation.outstanding;
    wake_by(now() + path.window.timeout());
    send_interest(face,
                  {.name = name, .generation_size = generation.received.size(), .warm_up = download_.request.warm_up});
  }
}

void Client::settle(FaceId face, ndn::NameId name) {
  Path& path = paths_[index(face)];
  const auto sent = std::ranges::find(path.outstanding, name, &SentInterest::name);
  if (sent == path.outstanding.end()) return;  // It came after its time-out.
  const Duration round_trip = now() - sent->time;
  path.window.on_answer(round_trip, path.outstanding.size() >= path.window.size());
  path.outstanding.erase(sent);
  if (!path.outstanding.empty()) wake_by(std::max(now(), path.outstanding.front().time + path.window.timeout()));
  reopen(name);
  count(face, &FaceCounters::out, &FlowCounters::satisfied);
  if (download_.request.warm_up) return;
  tally_.delay.add(static_cast<std::uint64_t>(round_trip.count()));
  totals_.round_trip_sum += round_trip;
  ++totals_.answers;
}

void Client::on_checked_data(const ndn::Packet& data, bool innovative) {
  if (!download_.request.warm_up) {
    ++counters_.data;
    counters_.non_innovative += innovative ? 0 : 1;
    tally_.hops.add(data.routers + 1U);
  }
  coder_.release(data.coded());
  if (innovative) {
    download_.wire_bytes += protocol_.data_size(data.generation_size);
    Progress& generation = *progress_of(data.name);
    if (generation.received.complete()) on_decoded(generation, data.name);
  }
  send_interests();
}

void Client::on_decoded(Progress& generation, ndn::NameId name) {
  coder_.decode(generation.received, id_at<coding::ContentId>(index(name)), level_);
  coder_.clear(generation.received);
  generation.decoded = true;
  if (--undecoded_ == 0) on_download_complete();
}

void Client::on_download_complete() {
  generations_.clear();
  download_.end = now();
  workload_->on_complete(download_);
  ++tally_.completed;
  schedule_next_request();

  const Request& request = download_.request;
  if (request.warm_up) return;
  totals_.goodput_sum += download_.goodput(protocol_.packet_size);
  totals_.download_time += download_.duration();
  totals_.wire_bytes += download_.wire_bytes;
  (totals_.completed == 0 ? totals_.startup_delay : totals_.stall) += download_.stall;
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
