// How a client sends Interests, within its windows, and what it does when one times out or is lost.
#include "ndn/client.hpp"
#include "ndn/pit_rule.hpp"

namespace popnetcod::ndn {

[[gnu::flatten, gnu::noinline]] void Client::send_interests(Fetch& fetch) {
  if (fetch.waits_for_slot) return;
  if (redundancy_.is_on() && !fetch.askers.empty()) set_spares(fetch);
  while (!fetch.askers.empty() && fetch.first_wanting < fetch.object.generations) {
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
      choose_faces(flow, name, generation, overdue != nullptr && overdue->state == Sent::State::overdue);
  if (choice == nullptr) return false;
  const std::span<const Face> faces = choice->faces;

  Packet interest{.tag = moment_.tag,
                  .request = id_at<RequestId>(kernels::random_word(
                      index(id()) << 32U | index(name), std::uint64_t{download.demand} << 48U | download.serial)),
                  .name = name,
                  .nonce = new_nonce(),
                  .generation_size = generation.received.size(),
                  .follows_timeout = overdue != nullptr,
                  .is_copied = faces.size() > 1,
                  .warm_up = download.request.warm_up,
                  .keeps_onward = generation.has_had_useless && overdue == nullptr};
  if (protocol_.id_size(interest.generation_size) > 0)
    interest.set_id(lanes_.choose(generation, fib_.lanes_of(faces[0]), overdue, now()));
  Path& path = flow.paths[index(faces[0])];
  ++serial_;
  counters_.asked += interest.warm_up || choice->nacks ? 0 : faces.size();
  const Attempts attempts = overdue != nullptr ? overdue->attempts.again(now())
                                               : Attempts{now(), now(), static_cast<std::uint32_t>(flow.next_number++)};
  for (const Face face : faces) {
    const Label label = next_label(face, interest.id());
    if (!choice->nacks) send_interest(face, interest);
    table_.add(Sent{.attempts = attempts,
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
  const std::uint64_t next = path.flow->next_number;
  const std::uint64_t number = next - static_cast<std::uint32_t>(next - sent.attempts.number);
  (*path.control.*hook)({now(), sent.attempts.last, path.load, is_marked, number, next});
  read_control(path);
}

void Client::read_control(Path& path) {
  constexpr double largest_window = 1e6;
  constexpr Duration longest = std::chrono::hours(24);
  const double window = path.control->window();
  if (std::isnan(window)) throw std::logic_error("the congestion control's window is not a number");
  path.window = static_cast<std::size_t>(std::clamp(window, 1.0, largest_window));
  path.pause = std::clamp(path.control->pause(), Duration::zero(), longest);
  if (path.window != path.place->window || path.pause > Duration::zero()) books_.totals.adapts = true;
  if (protocol_.make_timer != nullptr) return;
  const Duration timeout = path.control->timeout();
  path.timeout = timeout <= Duration::zero() ? protocol_.interest_lifetime
                                             : std::clamp<Duration>(timeout, std::chrono::milliseconds(1), longest);
  if (path.timeout != protocol_.interest_lifetime) books_.totals.adapts = true;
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

void Client::fill_windows(const Fetch* served) {
  for (const Flow* flow : relieved_) {
    if (flow->fetch != nullptr && flow->fetch != served) send_interests(*flow->fetch);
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
    if (Flow& flow = *sent.path->flow; flow.timer) {
      flow.timer->on_timeout(sent.path->face, sent.attempts.last, now());
      read_timer(flow);
    }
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
  table_.mark(sent, Sent::State::overdue);
  Fetch& fetch = *sent.fetch;
  fail_impatient(fetch);
  if (!fetch.askers.empty()) wait_for_slot(fetch);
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
  lost->is_awaited ? table_.mark(*lost, Sent::State::lost) : table_.remove(*lost);
  if (is_under_way) send_interests(*fetch);
  fill_windows();
}

}  // namespace popnetcod::ndn
