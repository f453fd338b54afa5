#include "ndn/client.hpp"

#include <numeric>

#include "ndn/pit_rule.hpp"

namespace popnetcod::ndn {

using State = Sent::State;

Client::Client(NodeSetup setup, std::vector<workload::Job> jobs, const ControlInfo& control, std::size_t window,
               Redundancy redundancy, workload::Tally& tally)
    : Node(setup), loads_(links_.size()), books_{id(), protocol_.packet_size, tally}, redundancy_(redundancy) {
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
  expire_interests(flow);
  while (account.next_start() <= now()) start_request(flow);
  relieved_.push_back(&flow);  // A pause may have ended.
  fill_windows();

  Instant next = account.next_start();
  for (const Path& path : flow.paths)
    next = std::min({next, path.next_timeout(), path.paused_until > now() ? path.paused_until : never});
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
  if (job.is_closed()) flow.fetch = &fetch;
  flow.load += fetch.askers.empty() ? 0 : 1;
  fetch.askers.push_back({&flow, download, !fetch.askers.empty()});
  if (!is_warming_up_ && std::ranges::count(fetch.measured, &flow) == 0) fetch.measured.push_back(&flow);
  send_interests(fetch);
}

void Client::complete(Fetch& fetch) {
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

[[gnu::flatten]] void Client::send_interests(Fetch& fetch) {
  if (redundancy_.is_on() && !fetch.askers.empty()) set_spares(fetch);
  while (!fetch.askers.empty() && fetch.first_wanting < fetch.generations.size()) {
    if (!fetch.generations[fetch.first_wanting].needs_interest()) {
      ++fetch.first_wanting;
    } else if (!send_interest_for(fetch, fetch.first_wanting)) {
      return;
    }
  }
}

/// A generation of one packet has no spares: each would be that same packet.
[[gnu::noinline]] void Client::set_spares(Fetch& fetch) {
  Fetch::Progress& last = fetch.generations.back();
  if (last.decoded || last.received.size() == 1) return;
  const std::size_t lacking = last.received.size() - last.received.rank();
  std::size_t windows = 0;
  for (const Path& path : fetch.askers[0].flow->paths) windows += std::min(path.window, lacking);
  last.spares = redundancy_.spares(std::min(lacking, windows));
  fetch.has_asked_for_spares = fetch.has_asked_for_spares || last.spares > 0;
  fetch.first_wanting = std::min(fetch.first_wanting, fetch.object.generations - 1);
}

bool Client::send_interest_for(Fetch& fetch, std::uint32_t position) {
  Flow& flow = *fetch.askers[0].flow;
  if (std::ranges::all_of(flow.paths, [&](const Path& path) { return path.is_blocked(now()); })) return false;
  const workload::Download& download = fetch.askers[0].download;
  const content::NameId name = fetch.object.name(position);
  Fetch::Progress& generation = fetch.generations[position];
  Sent* overdue = fetch.receipt.has_timed_out ? generation.first_due_again() : nullptr;
  const Choice* const choice =
      choose_faces(flow, name, generation, overdue != nullptr && overdue->state == State::overdue);
  if (choice == nullptr) return false;
  const std::span<const Face> faces = choice->faces;

  Packet interest{.tag = moment_.tag,
                  .request = id_at<RequestId>(kernels::random_word(
                      index(id()) << 32U | index(name), std::uint64_t{download.demand} << 48U | download.serial)),
                  .name = name,
                  .generation_size = generation.received.size(),
                  .follows_timeout = overdue != nullptr,
                  .is_copied = faces.size() > 1,
                  .warm_up = download.request.warm_up};
  if (protocol_.id_size(interest.generation_size) > 0)
    interest.set_id(lanes_.choose(generation, fib_.lanes_of(faces[0]), overdue, now()));
  Path& path = flow.paths[index(faces[0])];
  ++serial_;
  for (const Face face : faces) {
    const Label label = next_label(face, interest.id());
    if (!choice->nacks) send_interest(face, interest);
    table_.add(Sent{.attempts = overdue != nullptr ? overdue->attempts.again(now()) : Attempts{now(), now()},
                    .fetch = &fetch,
                    .path = &path,
                    .serial = serial_,
                    .label = label,
                    .generation = position,
                    .face = face,
                    .in_window = face == faces[0],
                    .is_awaited = face == faces[0],
                    .has_copies = interest.is_copied,
                    .warm_up = interest.warm_up});
  }
  if (overdue != nullptr) {
    table_.retire(*overdue);
    fetch.receipt.has_retried = true;
  }
  ++generation.outstanding;
  ++path.load;
  ++flow.load;
  ++loads_[index(path.face)];
  path.paused_until = now() + path.pause;
  wake_for(flow, now() + (path.pause > Duration::zero() ? std::min(path.pause, path.timeout) : path.timeout));
  return true;
}

Choice* Client::choose_faces(const Flow& flow, content::NameId name, Fetch::Progress& generation, bool is_retry) {
  const content::Prefix& prefix = fib_.directory().prefix_of(name);
  const std::span<const NextHop> hops = fib_.offer(prefix, name, [&](NextHop& hop) {
    const Path& path = flow.paths[index(hop.face)];
    hop.outstanding = static_cast<std::uint32_t>(path.load);
    hop.total_outstanding = loads_[index(hop.face)];
    if (is_retry) hop.last_used = generation.last_failure_on(hop.face);
    return !path.is_blocked(now());
  });
  if (hops.empty() || (hops.size() < fib_.hop_count() && !fib_.strategy_of(prefix).spills_over)) return nullptr;
  moment_.tag = 0;
  Choice& choice =
      fib_.choose(prefix, {{static_cast<std::uint32_t>(name), prefix.number}, std::nullopt, is_retry, hops});
  std::vector<Face>& faces = choice.faces;
  // One that the strategy drops is booked on the cheapest face, unsent, and times out there.
  choice.nacks = faces.empty();
  if (faces.empty()) faces.push_back(hops[0].face);
  if (faces.size() == 1) return &choice;
  // An earlier request's copy that is still on its way stands in for a new one. Otherwise each answer to a client that
  // repeats itself would set off several Interests, without end.
  const Face first = faces[0];
  std::erase_if(faces, [&](Face face) {
    const Sent* const oldest = generation.oldest_on(face);
    return oldest != nullptr && oldest->is_leftover;
  });
  if (faces.empty()) faces.push_back(first);
  return &choice;
}

void Client::tell_control(Path& path, void (CongestionControl::*hook)(const Feedback&), const Sent& sent,
                          bool is_marked) {
  if (!path.control) return;
  (*path.control.*hook)({now(), sent.attempts.last, path.load, is_marked});
  read_control(path);
}

void Client::read_control(Path& path) {
  constexpr double largest_window = 1e6;
  constexpr Duration longest = std::chrono::hours(24);
  const double window = path.control->window();
  if (std::isnan(window)) throw std::logic_error("the congestion control's window is not a number");
  path.window = static_cast<std::size_t>(std::clamp(window, 1.0, largest_window));
  path.pause = std::clamp(path.control->pause(), Duration::zero(), longest);
  const Duration timeout = path.control->timeout();
  path.timeout = timeout <= Duration::zero() ? protocol_.interest_lifetime
                                             : std::clamp<Duration>(timeout, std::chrono::milliseconds(1), longest);
  if (path.window != path.place->window || path.timeout != protocol_.interest_lifetime || path.pause > Duration::zero())
    books_.totals.adapts = true;
}

void Client::leave_window(Sent& sent) {
  Path& path = *sent.path;
  sent.in_window = false;
  --path.load;
  --path.flow->load;
  --loads_[index(path.face)];
  if (relieved_.empty() || relieved_.back() != path.flow) relieved_.push_back(path.flow);
  Fetch::Progress& generation = sent.fetch->generations[sent.generation];
  if (protocol_.id_size(generation.received.size()) > 0) lanes_.release(sent.label.id);
  if (generation.outstanding == 0 || sent.is_spare) return;  // It is left over from an earlier request.
  --generation.outstanding;
  if (generation.needs_interest()) sent.fetch->first_wanting = std::min(sent.fetch->first_wanting, sent.generation);
}

void Client::fill_windows() {
  for (const Flow* flow : relieved_) {
    if (flow->fetch != nullptr) send_interests(*flow->fetch);
  }
  relieved_.clear();
}

/// A closed class first frees all the room that it can. An open one asks again at once, in the order of sending.
void Client::expire_interests(Flow& flow) {
  expired_.clear();
  for (Path& path : flow.paths) {
    for (Sent& sent : path.timed) {
      if (sent.attempts.last + path.timeout > now()) break;
      expired_.push_back(&sent);
    }
  }
  if (!flow.account.job().is_closed()) std::ranges::sort(expired_, {}, &Sent::serial);
  for (Sent* sent : expired_) {
    Fetch& fetch = *sent->fetch;
    on_timeout(*sent);
    if (fetch.askers.empty() || (flow.fetch == &fetch && fetch.askers[0].flow == &flow)) continue;
    send_interests(fetch);
  }
}

void Client::on_timeout(Sent& sent) {
  if (sent.in_window) {
    tell_control(*sent.path, &CongestionControl::on_loss, sent);
    fib_.tell(&Strategy::on_timeout, {fib_.about(sent.fetch->object.name(sent.generation)), sent.face});
    if (!sent.warm_up && sent.path->flow->account.open_requests() > 0)
      books_.totals.silent_until_timeout += now() - std::max(std::exchange(heard_at_, now()), sent.attempts.last);
    redundancy_.note_outcome(true);
    if (protocol_.has_lanes) lanes_.note_timeout(sent, now());
    leave_window(sent);
    counters_.timeouts += sent.warm_up ? 0 : 1;
    count(sent.face, &FaceCounters::out, &FlowCounters::timed_out);
  }
  if (!sent.is_awaited) return table_.remove(sent);
  table_.mark(sent, State::overdue);
  fail_impatient(*sent.fetch);
}

/// Repair is part of the protocol, so it also serves a request that does not retransmit.
void Client::on_lost(Face face, content::NameId name, std::size_t /*generation_size*/, Number number) {
  Fetch* const fetch = table_.find(name, fib_.directory());
  if (fetch == nullptr) return;
  const auto is_it = [&](const Sent& sent) { return sent.is_on_its_way(face) && sent.label.number == number; };
  Sent* const lost = fetch->of(name).first(is_it);
  const auto replaces = [&](const Sent& sent) { return sent.is_on_its_way(face) && sent.serial > lost->serial; };
  if (lost == nullptr || (protocol_.pit_rule->is_one_a_face() && fetch->of(name).first(replaces) != nullptr)) return;
  counters_.repairs += lost->warm_up ? 0 : 1;
  if (table_.drop_for_a_copy(*lost)) return;
  if (lost->in_window) {
    tell_control(*lost->path, &CongestionControl::on_loss, *lost);
    redundancy_.note_outcome(true);
    leave_window(*lost);
  }
  const bool is_under_way = !fetch->askers.empty();
  lost->is_awaited ? table_.mark(*lost, State::lost) : table_.remove(*lost);
  if (is_under_way) send_interests(*fetch);
  fill_windows();
}

Client::Next Client::receive(Face face, const Packet& packet) {
  note_arrival(face, packet);
  fetch_ = table_.find(packet.name, fib_.directory());
  if (packet.is_nack) {
    on_nack(face, packet);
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

void Client::on_data(Face face, const Packet& data, bool innovative) {
  const bool is_under_way = fetch_ != nullptr && !fetch_->askers.empty();
  const bool warm_up = is_under_way ? fetch_->askers[0].download.request.warm_up : is_warming_up_;
  const std::optional<Attempts> attempts =
      fetch_ == nullptr ? std::nullopt : match(fetch_->of(data.name), face, data, innovative);
  if (attempts) note_answer(*fetch_, data, *attempts);
  if (innovative) on_innovative_data(*fetch_, face, data, attempts ? attempts->first : never);
  coder_.release(coded_);
  if (is_under_way) send_interests(*fetch_);
  fill_windows();
  if (warm_up) return;
  ++counters_.data;
  counters_.non_innovative += innovative ? 0 : 1;
  books_.totals.surplus += answered_ == nullptr ? 1 : 0;
}

/// Settles what the Data answers. Returns the attempts at the packet that was awaited, if it is one.
std::optional<Attempts> Client::match(Fetch::Progress& generation, Face face, const Packet& data, bool innovative) {
  std::optional<Attempts> attempts;
  Instant asked_earlier = never;  // If it answers an Interest that was not this request's, or only a copy.
  const bool answers_all = protocol_.pit_rule->is_one_a_face();
  Sent* answered = answers_all ? generation.oldest_on(face) : answered_;
  while (answered != nullptr) {
    if (answered->is_leftover || answered->has_copies) asked_earlier = std::min(asked_earlier, answered->attempts.last);
    if (!innovative && table_.drop_for_a_copy(*answered)) break;
    if (const auto own = settle(generation, *answered, data.is_marked)) attempts = own;
    answered = answers_all ? generation.oldest_on(face) : nullptr;
  }
  if (!attempts && innovative) attempts = table_.take_longest_awaited(generation);
  if (attempts) attempts->first = std::min(attempts->first, asked_earlier);
  return attempts;
}

std::optional<Attempts> Client::settle(Fetch::Progress& generation, Sent& answered, bool is_marked) {
  std::optional<Attempts> attempts;
  Path& path = *answered.path;
  if (Sent* const lead = generation.lead_of(answered)) {
    count(answered.face, &FaceCounters::out, &FlowCounters::satisfied);
    tell_control(path, &CongestionControl::on_data, *lead, is_marked);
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
    const workload::Answer answer{
        now(),      attempts.first, attempts.last,  id(),
        job.demand, data.name,      attempts.count, static_cast<std::uint16_t>(data.trail.routers + 1)};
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
  // Without a retransmission of its own, a refetched packet is a leftover of the request before.
  receipt.is_hit = receipt.is_hit && (receipt.has_retried ? data.is_hit : data.served_by_store);
  books_.meter.add(protocol_.packet_size, began, fetch.measured.empty() ? never : asked);
  for (Flow* flow : fetch.measured) flow->account.count_useful_packet(began, asked);
  // A warm-up's packets count where they take the link from a later request.
  if (fetch.measured.empty()) fetch.askers[0].flow->account.count_useful_packet(began);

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
  if (stage == engine::Stage::second) {
    prefetch_bytes(fetch->askers.data(), sizeof(Fetch::Asker));
    return prefetch_bytes(&fetch->of(packet.name), sizeof(Fetch::Progress));
  }
  prefetch_bytes(fetch->askers[0].flow, sizeof(Flow));
  if (!fetch->of(packet.name).interests.empty())
    prefetch_bytes(&fetch->of(packet.name).interests.front(), sizeof(Sent));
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
