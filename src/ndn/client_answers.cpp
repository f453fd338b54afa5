// What a client does with Data and Nacks.
#include "ndn/client.hpp"
#include "ndn/pit_rule.hpp"

namespace popnetcod::ndn {

Client::Next Client::receive(Face face, const Packet& packet) {
  note_arrival(face, packet);
  fetch_ = table_.find(packet.name, fib_.directory());
  if (packet.is_nack) {
    on_nack(face, packet);
    return Next::go_on;
  }
  if (protocol_.make_timer != nullptr && is_too_late(packet)) {
    coder_.release(packet.coded());
    return Next::go_on;
  }
  heard_at_ = now();
  answered_ = fetch_ == nullptr ? nullptr : fetch_->of(packet.name).answered_by(face, packet.label());
  if (fib_.is_heard()) tell_of_data(face, packet);
  const bool is_wanted =
      fetch_ != nullptr && fetch_->lacks(packet.name) && (answered_ == nullptr || !answered_->is_spare);
  coded_ = packet.coded();
  if (is_wanted && packet.generation_size > 1) {
    coding::Generation& received = fetch_->of(packet.name).received;
    if (packet.is_named)
      coded_ = coder_.expand(received, protocol_.recipe(packet.name, packet.id(), received.size()), packet.payload);
    ticket_ = coder_.absorb(received, coded_, delivery_salt(packet));
    return Next::wait_for_batch;
  }
  packet.is_named ? coder_.inspect_seed(packet.id().seed(packet.name), delivery_salt(packet))
                  : coder_.inspect(coded_, packet.generation_size, delivery_salt(packet));
  if (is_wanted) coder_.store(fetch_->of(packet.name).received, coded_);  // A whole generation needs no check.
  on_data(face, packet, is_wanted);
  return Next::go_on;
}

Client::Next Client::resume(Face face, const Packet& data) {
  const bool innovative = coder_.innovative(ticket_);
  if (innovative) coder_.count_absorbed(fetch_->of(data.name).received, coded_);
  fetch_->of(data.name).has_had_useless |= !innovative;
  on_data(face, data, innovative);
  return Next::go_on;
}

[[gnu::noinline]] void Client::tell_of_data(Face face, const Packet& data) {
  const auto round_trip = answered_ == nullptr ? std::nullopt : std::optional(now() - answered_->attempts.last);
  fib_.tell(&Strategy::on_data, {fib_.about(data.name), face, round_trip, data.is_marked, {}});
}

/// A request that retransmits does so at its time-out.
void Client::on_nack(Face face, const Packet& nack) {
  ++counters_.nacks;
  fib_.tell(&Strategy::on_nack, {fib_.about(nack.name), face});
  Sent* const refused = fetch_ == nullptr ? nullptr : fetch_->of(nack.name).answered_by(face, nack.label());
  if (refused == nullptr || table_.drop_for_a_copy(*refused)) return;
  if (refused->is_awaited) fail_impatient(*fetch_);
  if (refused->is_awaited) return;
  if (refused->in_window) leave_window(*refused);
  table_.remove(*refused);
  fill_windows();
}

[[gnu::flatten, gnu::noinline]] void Client::on_data(Face face, const Packet& data, bool innovative) {
  const bool is_under_way = fetch_ != nullptr && !fetch_->askers.empty();
  const bool warm_up = is_under_way ? fetch_->askers[0].download.request.warm_up : is_warming_up_;
  const std::optional<Attempts> attempts =
      fetch_ == nullptr ? std::nullopt : match(fetch_->of(data.name), face, data, innovative);
  if (attempts) note_answer(*fetch_, data, *attempts);
  if (innovative) on_innovative_data(*fetch_, face, data, attempts ? attempts->first : never);
  coder_.release(coded_);
  if (is_under_way) send_interests(*fetch_);
  fill_windows(is_under_way ? fetch_ : nullptr);
  if (warm_up) return;
  ++counters_.data;
  counters_.non_innovative += innovative ? 0 : 1;
  books_.totals.surplus += answered_ == nullptr ? 1 : 0;
}

/// Settles what the Data answers. Returns the attempts at the packet that was awaited, if it is one.
std::optional<Attempts> Client::match(Fetch::Progress& generation, Face face, const Packet& data, bool innovative) {
  std::optional<Attempts> attempts;
  Instant asked_earlier = never;  // If it answers an Interest that no longer awaits it, or only a copy.
  const bool answers_all = protocol_.pit_rule->is_one_a_face();
  Sent* answered = answers_all ? generation.oldest_on(face) : answered_;
  while (answered != nullptr) {
    if (!answered->is_awaited || answered->has_copies) asked_earlier = std::min(asked_earlier, answered->attempts.last);
    if (!innovative && table_.drop_for_a_copy(*answered)) break;
    if (const auto own = settle(generation, *answered, data.is_marked)) attempts = own;
    answered = answers_all ? generation.oldest_on(face) : nullptr;
  }
  if (!attempts && innovative) {
    if (const Sent* const late = answered_ == nullptr ? generation.first_due_again() : nullptr)
      tell_control(*late->path, &CongestionControl::on_late_data, *late, data.is_marked);
    attempts = table_.take_longest_awaited(generation);
  }
  if (attempts) attempts->first = std::min(attempts->first, asked_earlier);
  return attempts;
}

std::optional<Attempts> Client::settle(Fetch::Progress& generation, Sent& answered, bool is_marked) {
  std::optional<Attempts> attempts;
  Path& path = *answered.path;
  if (Sent* const lead = generation.lead_of(answered)) {
    count(answered.face, &FaceCounters::out, &FlowCounters::satisfied);
    tell_control(path, &CongestionControl::on_data, *lead, is_marked);
    if (path.flow->timer && lead->attempts.count == 1) {
      path.flow->timer->on_round_trip(path.face, now() - lead->attempts.last);
      read_timer(*path.flow);
    }
    if (redundancy_.is_on()) redundancy_.note_outcome(false);
    leave_window(*lead);
    if (lead->is_awaited) attempts = lead->attempts;
    lead->is_awaited = false;
  }
  table_.remove(answered);
  wake_for(*path.flow, std::max(now(), path.next_timeout()));  // The time-out may have shrunk.
  return attempts;
}

void Client::note_answer(Fetch& fetch, const Packet& data, const Attempts& attempts) {
  for (Flow* flow : fetch.measured) {
    const workload::Job& job = flow->account.job();
    const workload::Answer answer{now(),      attempts.first, attempts.last,  id(),
                                  job.demand, data.name,      attempts.count, data.trail.hops};
    if (books_.tally.keep_answers) books_.tally.answers.push_back(answer);
    flow->account.count_answer(answer);
  }
}

void Client::on_innovative_data(Fetch& fetch, Face face, const Packet& data, Instant asked) {
  const std::size_t bytes = protocol_.data_size(data.generation_size);
  const Instant began = now() - links_[index(face)].least_time_for(bytes);
  workload::Receipt& receipt = fetch.receipt;
  receipt.since = std::min(receipt.since, began);
  receipt.wire_bytes += bytes;
  receipt.has_crossed_link |= data.trail.hops > 0;
  // Without a retransmission of its own, a refetched packet is a leftover of the request before.
  receipt.missed += (receipt.has_retried ? data.is_hit : data.served_by_store) ? 0 : 1;
  if (receipt.has_crossed_link) {
    books_.meter.add(protocol_.packet_size, began, fetch.measured.empty() ? never : asked);
    for (Flow* flow : fetch.measured) flow->account.count_useful_packet(began, asked);
    // A warm-up's packets count where they take the link from a later request.
    if (fetch.measured.empty()) fetch.askers[0].flow->account.count_useful_packet(began);
  } else {
    ++receipt.own;
    books_.meter.pass_over();
    for (Flow* flow : fetch.measured) flow->account.pass_over_own_packet();
  }

  Fetch::Progress& generation = fetch.of(data.name);
  if (!generation.received.complete()) return;
  coder_.decode(generation.received, id_at<coding::ContentId>(index(data.name)));
  coder_.clear(generation.received);
  generation.decoded = true;
  if (--fetch.undecoded == 0) complete(fetch);
}

void Client::prefetch(Face face, const Packet& packet, engine::Stage stage) const {
  Fetch* const fetch = table_.latest();
  if (fetch == nullptr) return;
  if (stage == engine::Stage::first) {
    prefetch_bytes(fetch, sizeof(Fetch));
    return prefetch_route(face);
  }
  if (!fetch->has(packet.name) || fetch->askers.empty()) return;
  if (packet.is_named) {
    fib_.prefetch_lanes(stage == engine::Stage::third);
    stage == engine::Stage::second ? lanes_.prefetch() : prefetch_bytes(fetch->of(packet.name).next_ids.data());
  }
  if (stage == engine::Stage::second) {
    prefetch_bytes(fetch->askers.data(), sizeof(Fetch::Asker));
    return prefetch_bytes(&fetch->of(packet.name), sizeof(Fetch::Progress));
  }
  prefetch_bytes(fetch->askers[0].flow, sizeof(Flow));
  if (!fetch->of(packet.name).interests.empty())
    prefetch_bytes(&fetch->of(packet.name).interests.front(), sizeof(Sent));
}

}  // namespace popnetcod::ndn
