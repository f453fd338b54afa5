#include "ndn/router.hpp"

namespace popnetcod::ndn {

Router::Router(NodeSetup setup, cache::StoreSetup store)
    : Node(setup),
      pit_rule_(*protocol_.pit_rule),
      store_(coder_, store.downstream_faces, protocol_.sigma_reset),
      pit_(store_.slots(), store.downstream_faces, setup.first_upstream, links_.size()),
      manager_(std::move(store), store_, moment_, counters_),
      requests_(protocol_.interest_lifetime) {}

void Router::wake() {
  moment_ = {now()};
  while (pit_.next_expiry() <= now()) {
    const auto [name, face, side] = pit_.expire_oldest();
    count(face, side == Side::outstanding ? &FaceCounters::out : &FaceCounters::in, &FlowCounters::timed_out);
    if (side == Side::pending) continue;
    ++counters_.timeouts;
    if (fib_.is_heard())
      fib_.tell(&Strategy::on_timeout,
                {fib_.about(fib_.directory().prefix_of(name).stop_at(id(), name, now()).onward_name), face});
  }
  wake_by(pit_.next_expiry());
}

void Router::prefetch(Face face, const Packet& packet, engine::Stage stage) const {
  const Slot* const slot = store_.slots().peek(packet.name);
  if (stage == engine::Stage::first) {
    prefetch_bytes(slot);
    prefetch_bytes(&pit_, sizeof(pit_));
    if (packet.is_data) return;
    prefetch_route(face);
    requests_.prefetch(packet);
  } else if (*slot != cache::NameIndex::no_slot) {
    stage == engine::Stage::second ? store_.prefetch(*slot) : pit_.prefetch(*slot);
  }
}

void Router::take_in_hand(Face face, const Packet& packet) {
  note_arrival(face, packet);
  prefix_ = &fib_.directory().prefix_of(packet.name);
  stop_ = prefix_->stop_at(id(), packet.name, now());
  slot_ = store_.acquire(stop_.name, packet.generation_size);
  pit_.prefetch(slot_);
  manager_.attend(slot_, stop_.may_store, prefix_->freshness);
}

InterestArrival Router::note_interest(Face face, const Packet& interest) {
  const InterestArrival arrival{slot_, face, interest.cache_flag, requests_.is_new(interest, now())};
  store_.note_interest(slot_, face, now());
  manager_.on_interest(arrival);
  if (interest.warm_up) return arrival;
  ++counters_.interests;
  if (arrival.is_new_request && !store_.is_complete(slot_)) counters_.withheld += store_.sent(slot_, face, now());
  return arrival;
}

bool Router::admit(Face face) {
  const bool has_room =
      pit_.pending() < protocol_.pit_size ||
      (pit_rule_.is_one_a_face() && pit_.entry(slot_) != nullptr && pit_.pending(slot_, face).count > 0);
  has_room ? void(add_to_pit(face, Side::pending)) : refuse(face, protocol_.nacks);
  return has_room;
}

// The interval doubles with each retry, up to 25 times.
bool Router::is_retry_due() {
  if (protocol_.retry_after == Duration::zero()) return false;
  const Pit::Entry& entry = *pit_.entry(slot_);
  return now() - entry.forwarded_at >= std::min(1 << entry.retries, 25) * protocol_.retry_after;
}

bool Router::forward(const InterestArrival& arrival, const Packet& interest, bool is_retry) {
  const Choice* const choice = choose_faces(arrival.face, is_retry);
  if (choice == nullptr || choice->faces.empty()) {
    if (is_retry) return false;
    pit_.settle(slot_, arrival.face, Side::pending);
    refuse(arrival.face, choice == nullptr ? protocol_.nacks : choice->nacks);
    return false;
  }
  Pit::Entry& entry = *pit_.entry(slot_);
  if (entry.outstanding == 0) entry.retries = 0;
  if (is_retry && entry.retries < 5) ++entry.retries;
  entry.came_from = arrival.face;
  entry.last_forwarded = interest;
  const bool will_store = manager_.before_forward(arrival);
  entry.last_forwarded.tag = moment_.tag;
  send_upstream(choice->faces, is_retry, will_store);
  return true;
}

[[gnu::noinline]] void Router::ask_again() {
  Pit::Entry& entry = *pit_.entry(slot_);
  const double tag_in_hand = std::exchange(moment_.tag, entry.last_forwarded.tag);
  if (const Choice* const choice = choose_faces(entry.came_from, false)) send_upstream(choice->faces, false, false);
  moment_.tag = tag_in_hand;
}

const Choice* Router::choose_faces(Face came_from, bool is_retry) {
  const std::span<const NextHop> hops = fib_.offer(*prefix_, stop_.onward_name, [&](NextHop& hop) {
    const Pit::Queue queue = pit_.outstanding(slot_, hop.face);
    hop.outstanding = queue.count;
    hop.total_outstanding = pit_.outstanding_on(hop.face);
    if (is_retry && queue.count > 0) hop.last_used = pit_.newest_expiry(queue) - protocol_.interest_lifetime;
    return hop.face != came_from || stop_.starts_leg();  // Otherwise routes have just changed.
  });
  if (hops.empty()) return nullptr;
  return &fib_.choose(*prefix_,
                      {{static_cast<std::uint32_t>(stop_.onward_name), prefix_->number}, came_from, is_retry, hops});
}

void Router::send_upstream(std::span<const Face> faces, bool is_retry, bool will_store) {
  for (const Face face : faces) {
    Pit::Entry& entry = add_to_pit(face, Side::outstanding, is_retry || face != faces[0]);
    entry.forwarded_at = now();
    Packet* const sent = send_interest(face, entry.last_forwarded);
    if (sent == nullptr) continue;
    sent->tag = moment_.tag;
    sent->name = stop_.onward_name;
    sent->is_copied = sent->is_copied || faces.size() > 1;
    sent->cache_flag = sent->cache_flag || will_store;
    sent->trail.pass(manager_.room(), manager_.centrality());
  }
}

Pit::Entry& Router::add_to_pit(Face face, Side side, bool is_copy) {
  const Instant expiry = now() + protocol_.interest_lifetime;
  Pit::Entry& entry = pit_rule_.add(pit_, slot_, face, side, expiry, is_copy);
  counters_.pit_peak = std::max<std::uint64_t>(counters_.pit_peak, pit_.pending());
  wake_by(expiry);
  return entry;
}

[[gnu::noinline]] void Router::refuse(Face face, bool nacks) {
  ++counters_.refused;
  if (nacks) send_nack(face, stop_.name, store_.generation(slot_).size());
}

void Router::note_data(Face face, const Packet& data, bool is_of_use) {
  ++counters_.data;
  if (fib_.is_heard()) tell_of_data(face, data);
  if (is_of_use ? pit_.settle(slot_, face, Side::outstanding) : pit_.settle_in_vain(slot_, face))
    count(face, &FaceCounters::out, &FlowCounters::satisfied);
}

[[gnu::noinline]] void Router::tell_of_data(Face face, const Packet& data) {
  IncomingData told{fib_.about(data.name), face, std::nullopt, data.is_marked, {}};
  if (pit_.entry(slot_) != nullptr) {
    told.askers = pit_.asking(slot_);
    if (const Pit::Queue queue = pit_.outstanding(slot_, face); queue.count > 0)
      told.round_trip = now() - (pit_.oldest_expiry(queue) - protocol_.interest_lifetime);
  }
  fib_.tell(&Strategy::on_data, told);
}

/// While another Interest may still bring an answer, the faces wait.
[[gnu::noinline]] void Router::on_nack(Face face, const Packet& nack) {
  ++counters_.nacks;
  if (!pit_.settle_in_vain(slot_, face)) return;
  fib_.tell(&Strategy::on_nack, {fib_.about(nack.name), face});
  const Pit::Entry* const entry = pit_.entry(slot_);
  if (entry == nullptr) return;
  const std::size_t outstanding = entry->outstanding;
  for (const Face asking : pit_.asking(slot_)) {
    for (std::size_t left = pit_.pending(slot_, asking).count; left > outstanding; --left) {
      pit_.settle(slot_, asking, Side::pending);
      send_nack(asking, stop_.name, nack.generation_size);
    }
  }
}

void Router::fill_hit(Packet& data, const Packet& interest) {
  data.tag = moment_.tag;
  data.name = stop_.name;
  data.trail.capacity = manager_.room();
  data.served_by_store = true;
  data.is_hit = store_.fetched_for(slot_) != interest.request;
}

void Router::fill_onward(Packet& onward, const Packet& data, bool is_stored) const {
  onward = data;
  onward.tag = moment_.tag;
  onward.name = stop_.name;
  onward.cache_flag = is_stored || data.cache_flag;
  onward.trail.capacity = 0;  // Data tells only the last router's.
  onward.trail.pass(manager_.room(), manager_.centrality());
}

}  // namespace popnetcod::ndn
