// The three steps of docs/protocols.md: send late, cover, and fan out. r, k and σ are as in forwarder.cpp.
#include "ndn/fan_out.hpp"

namespace popnetcod::ndn {
namespace {

/// What a pending Interest found when it came.
enum Found : std::uint8_t { found_nothing, found_own_fetch, found_hit };

}  // namespace

FanOut::FanOut(NodeSetup setup, cache::StoreSetup store, std::size_t window)
    : Forwarder(std::move(setup), std::move(store)),
      window_(window),
      backlog_(links_.size()),
      marks_owed_(links_.size()) {
  store_.before_drop = [this](Slot victim) { answer_before_eviction(victim); };
}

void FanOut::wake() {
  Forwarder::wake();
  while (!alarms_.empty() && alarms_.top().first <= now()) {
    const Face face = alarms_.top().second;
    alarms_.pop();
    send_backlog(face);
  }
  if (!alarms_.empty()) wake_by(alarms_.top().first);
}

/// Every Interest becomes pending, a hit too.
void FanOut::on_interest(Face face, const Packet& interest) {
  if (interest.generation_size == 1) return Forwarder::on_interest(face, interest);
  const InterestArrival arrival = note_interest(face, interest);
  if (!admit(face, interest.label())) return;
  Pit::Entry& entry = *pit_.entry(slot_);
  if (entry.pending + entry.outstanding == 1) {  // An eviction may call for an Interest before any has gone.
    entry.came_from = face;
    entry.last_forwarded = Pit::Forwarded(interest);
  }
  const bool is_stored = lacking(face) == 0;
  pit_.newest(pit_.pending(slot_, face)).note = !is_stored         ? found_nothing
                                                : is_hit(interest) ? found_hit
                                                                   : found_own_fetch;
  latest().interest_tag = moment_.tag;
  hops_.clear();
  if (!store_.is_complete(slot_)) std::ranges::copy(next_hops(face, {.onward_only = true}), std::back_inserter(hops_));

  send_when_idle(face);
  const bool is_covered = is_stored || pit_.entry(slot_)->covered() >= lacking(face);
  const bool is_forwarded = !is_stored && (!is_covered || is_retry_due()) && forward(arrival, interest, is_covered);
  if (!interest.warm_up && is_covered && !is_forwarded) ++(is_stored ? counters_.store_hits : counters_.aggregated);
  if (!is_covered && !is_forwarded) return;  // It was refused.
  cover();
  fan_out(arrival, interest);
}

/// Data that is not stored passes at once to each face that the store cannot serve.
void FanOut::on_data(Face face, const Packet& data, bool is_innovative) {
  if (data.generation_size == 1) return Forwarder::on_data(face, data, is_innovative);
  note_data(face, data, is_innovative);
  counters_.non_innovative += is_innovative ? 0 : 1;
  if (is_innovative) {
    const bool is_stored = offer_to_store(data, [&] { coder_.store(store_.generation(slot_), data.coded()); });
    latest() = {stop_.name, data, is_stored, latest().interest_tag};
    latest().data.tag = moment_.tag;
    for (const Face asking : pit_.asking(slot_)) {
      if (is_stored) {
        marks_owed_[index(asking)] += data.is_marked ? 1 : 0;
        send_when_idle(asking);
      } else if (lacking(asking) > 0) {
        pass_on(asking, pit_.settle(slot_, asking, Side::pending).value_or(Label{}), data);
      }
    }
  }
  cover();
  coder_.release(data.coded());
}

void FanOut::on_lost(Face face, content::NameId name, std::size_t generation_size, Number number) {
  if (generation_size == 1) return Forwarder::on_lost(face, name, generation_size, number);
  take_in_hand(name, generation_size);
  if (note_loss(face, number)) cover();
  put_down();
}

/// The face's pending Interests that the store can answer: all if r = k, and else up to r − σ.
std::size_t FanOut::ready(Face face) {
  if (pit_.entry(slot_) == nullptr) return 0;
  const std::size_t pending = pit_.pending(slot_, face).count;
  return store_.is_complete(slot_) ? pending : std::min(pending, store_.unsent(slot_, face, now()));
}

std::size_t FanOut::lacking(Face face) {
  return pit_.entry(slot_) == nullptr ? 0 : pit_.pending(slot_, face).count - ready(face);
}

bool FanOut::is_uncovered() {
  const Pit::Entry* const entry = pit_.entry(slot_);
  return entry != nullptr &&
         std::ranges::any_of(pit_.asking(slot_), [&](Face face) { return lacking(face) > entry->covered(); });
}

FanOut::Latest& FanOut::latest() {
  if (index(slot_) >= latest_.size()) latest_.resize(index(slot_) + 1);
  return latest_[index(slot_)];
}

/// Step 1 for the name in hand. If the link is idle, no other name has an Interest ready.
void FanOut::send_when_idle(Face face) {
  const net::Link& link = links_[index(face)];
  while (link.idle_from() <= now() && ready(face) > 0) answer_oldest(face);
  if (ready(face) == 0) return;
  if (backlog_[index(face)].empty()) alarms_.emplace(link.idle_from(), face);
  backlog_[index(face)].emplace(pit_.oldest(pit_.pending(slot_, face)).expiry,
                                Name{stop_.name, store_.generation_size(slot_)});
  wake_by(link.idle_from());
}

/// Step 1 when the link falls idle: the oldest ready Interest goes first, whatever its name.
void FanOut::send_backlog(Face face) {
  const net::Link& link = links_[index(face)];
  auto& backlog = backlog_[index(face)];
  while (!backlog.empty() && link.idle_from() <= now()) {
    const auto [expiry, name] = *backlog.begin();
    backlog.erase(backlog.begin());
    take_in_hand(name.first, name.second);
    if (ready(face) > 0 && pit_.oldest(pit_.pending(slot_, face)).expiry <= expiry) answer_oldest(face);
    if (ready(face) > 0) backlog.emplace(pit_.oldest(pit_.pending(slot_, face)).expiry, name);
    put_down();
  }
  if (!backlog.empty()) alarms_.emplace(link.idle_from(), face);
}

/// Step 1 cannot wait for the link if the packets are about to go. Fetching them again could go on without end, at the
/// rate of the links upstream.
void FanOut::answer_before_eviction(Slot victim) {
  if (pit_.entry(victim) == nullptr || store_.generation_size(victim) == 1) return;
  const Slot slot_in_hand = std::exchange(slot_, victim);
  const content::NameId name_in_hand = std::exchange(stop_.name, store_.slots().name(victim));
  for (const Face face : pit_.asking(slot_)) {
    while (ready(face) > 0) answer_oldest(face);
  }
  slot_ = slot_in_hand;
  stop_.name = name_in_hand;
}

/// An Interest that had to wait for Data gets the header of the last that came.
void FanOut::answer_oldest(Face face) {
  const std::uint8_t found = pit_.oldest(pit_.pending(slot_, face)).note;
  const Latest& last = latest();
  send_recode(face, pit_.settle(slot_, face, Side::pending).value_or(Label{}), false, [&](Packet& data) {
    const bool has_waited = found == found_nothing && last.name == stop_.name;
    has_waited ? fill_onward(data, last.data, true) : fill_hit(data, found == found_hit);
    data.tag = has_waited ? last.data.tag : last.interest_tag;
    data.is_marked = marks_owed_[index(face)] > 0;
    marks_owed_[index(face)] -= data.is_marked ? 1 : 0;
  });
}

/// Step 2.
void FanOut::cover() {
  while (is_uncovered() && ask_again()) {
  }
}

/// Step 3. It is left out where the store would not keep the generation, since what no face waits for would be thrown
/// away.
void FanOut::fan_out(const InterestArrival& arrival, const Packet& interest) {
  if (hops_.size() < 2 || manager_.room() < static_cast<float>(interest.generation_size) ||
      (latest().name == stop_.name && !latest().was_stored))
    return;
  for (const NextHop& hop : hops_) {
    const Pit::Entry* const entry = pit_.entry(slot_);
    if (store_.rank(slot_) + (entry == nullptr ? 0 : entry->outstanding) >= interest.generation_size) return;
    const bool is_just_used = pit_.outstanding_on(hop.face) > hop.total_outstanding;
    if (is_just_used || hop.total_outstanding >= window_) continue;
    Packet own = interest;
    adopt(own);
    send_upstream({&hop.face, 1}, arrival, own);
  }
}

}  // namespace popnetcod::ndn
