#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

Forwarder::Forwarder(NodeSetup setup, const StoreSetup& store)
    : Forwarder(setup, store, setup.downstream_faces, setup.first_upstream,
                Random(setup.seed, Purpose::policy, index(setup.id))) {}

Forwarder::Forwarder(NodeSetup& setup, const StoreSetup& store, std::size_t downstream, std::size_t first_upstream,
                     Random policy_random)
    : Node(std::move(setup)),
      first_upstream_(first_upstream),
      store_(names_, coder_, downstream, protocol_.sigma_reset),
      pit_(names_, downstream, first_upstream, links_.size()),
      manager_(store, protocol_, fib_.directory(), downstream, names_, store_, policy_random),
      requests_(protocol_.interest_lifetime) {}

[[gnu::flatten]] Forwarder::Next Forwarder::receive(Face face, const Packet& packet) {
  count_arrival(face, packet);
  take_in_hand(packet);
  coding::Generation& stored = store_.generation(visit_.slot);
  if (packet.is_nack) {
    on_nack(face, packet);
  } else if (!packet.is_data) {
    on_interest(face, packet);
  } else if (stored.rank() == 0 || stored.complete()) {  // The verdict is known, as no node sends zero.
    coder_.inspect(packet.coded(), packet.generation_size, delivery_salt(packet));
    on_checked_data(face, packet, stored.rank() == 0);
  } else {
    ticket_ = coder_.check(stored, packet.coded(), delivery_salt(packet));
    return Next::wait_for_batch;
  }
  names_.release(visit_.slot);
  return Next::go_on;
}

void Forwarder::resume(Face face, const Packet& data) {
  on_checked_data(face, data, coder_.innovative(ticket_));
  names_.release(visit_.slot);
}

void Forwarder::wake() {
  while (pit_.next_expiry() <= now()) {
    const auto [face, side] = pit_.expire_oldest();
    counters_.timeouts += side == Side::outstanding ? 1 : 0;
    count(face, side == Side::outstanding ? &FaceCounters::out : &FaceCounters::in, &FlowCounters::timed_out);
  }
  wake_by(pit_.next_expiry());
}

void Forwarder::prefetch(Face face, const Packet& packet, engine::Stage stage) const {
  const Slot* const slot = names_.peek(packet.name);
  if (stage == engine::Stage::first) {
    prefetch_bytes(slot);
    prefetch_bytes(&pit_, sizeof(pit_));
    if (packet.is_data) return;
    prefetch_route(face);
    requests_.prefetch(packet);
  } else if (*slot != NameIndex::no_slot) {
    stage == engine::Stage::second ? store_.prefetch(*slot) : pit_.prefetch(*slot);
  }
}

void Forwarder::take_in_hand(const Packet& packet) {
  const content::Prefix& prefix = fib_.directory().prefix_of(packet.name);
  const bool is_home = !prefix.homes.empty() && prefix.home_of(packet.name, now()).router == id();
  const content::NameId name = is_home ? prefix.plain(packet.name) : packet.name;
  visit_ = {&prefix, name, names_.acquire(name), is_home};
  pit_.prefetch(visit_.slot);
  store_.prepare(visit_.slot, packet.generation_size);
  if (prefix.freshness > Duration::zero()) store_.age(visit_.slot, prefix.freshness, now());
}

void Forwarder::on_interest(Face face, const Packet& interest) {
  const Slot slot = visit_.slot;
  counters_.interests += interest.warm_up ? 0 : 1;
  const InterestArrival arrival{slot, id_at<Face>(index(face)), interest.cache_flag, requests_.is_new(interest, now())};
  store_.note_interest(slot, index(face), now());
  if (visit_.may_store()) manager_.on_interest(arrival, now());
  if (store_.generation(slot).complete()) return on_store_hit(face, interest);
  if (arrival.is_new_request && !interest.warm_up) counters_.withheld += store_.sent(slot, index(face), now());
  if (store_.unsent(slot, index(face), now()) > 0) return on_store_hit(face, interest);
  on_store_miss(arrival, interest);
}

void Forwarder::on_store_hit(Face face, const Packet& interest) {
  counters_.store_hits += interest.warm_up ? 0 : 1;
  send_recode(face, false, [&](Packet& data) {
    data.name = visit_.name;
    data.trail.capacity = room_here();
    data.served_by_store = true;
    data.is_hit = store_.fetched_for(visit_.slot) != interest.request;
  });
}

void Forwarder::on_store_miss(const InterestArrival& arrival, const Packet& interest) {
  const auto face = id_at<Face>(index(arrival.face));
  if (is_pit_full_for(face)) return on_refused_interest(face);
  Pit::Entry& entry = add_to_pit(face, Side::pending);
  const bool is_covered = entry.covered() >= pit_.pending(visit_.slot, face).count;
  const bool is_retry =
      is_covered && protocol_.retry_after > Duration::zero() && now() - entry.forwarded_at >= entry.retry_interval;
  if (is_covered && !(is_retry && find_next_hops(face, true))) {
    counters_.aggregated += interest.warm_up ? 0 : 1;
    return;
  }
  if (!is_covered && !find_next_hops(face, false)) {
    pit_.settle(visit_.slot, face, Side::pending);
    return on_refused_interest(face);
  }
  if (entry.outstanding == 0) entry.retry_interval = protocol_.retry_after;
  if (is_retry) entry.retry_interval = std::min(2 * entry.retry_interval, 25 * protocol_.retry_after);
  entry.last_forwarded = interest;
  entry.came_from = face;
  forward(interest, is_retry, visit_.may_store() && manager_.before_forward(arrival));
}

[[gnu::noinline]] void Forwarder::on_refused_interest(Face face) {
  ++counters_.refused;
  if (protocol_.nacks) send_nack(face, visit_.name, store_.generation(visit_.slot).size());
}

[[gnu::flatten, gnu::noinline]] void Forwarder::on_checked_data(Face face, const Packet& data, bool innovative) {
  ++counters_.data;
  fib_.on_data(face, data.name, now());
  const bool is_unwanted = protocol_.has_nfd_pit && pit_.entry(visit_.slot) == nullptr;
  if (innovative ? pit_.settle(visit_.slot, face, Side::outstanding) : pit_.settle_in_vain(visit_.slot, face))
    count(face, &FaceCounters::out, &FlowCounters::satisfied);
  if (innovative && !is_unwanted) {
    on_innovative_data(data);
  } else {
    on_redundant_data();
  }
  for (std::size_t other = first_upstream_; protocol_.has_nfd_pit && other < links_.size(); ++other)
    pit_.settle(visit_.slot, id_at<Face>(other), Side::outstanding);
  coder_.release(data.coded());
}

[[gnu::noinline]] void Forwarder::on_redundant_data() {
  ++counters_.non_innovative;
  const Pit::Entry* const entry = pit_.entry(visit_.slot);
  if (entry == nullptr || entry->covered() >= pit_.most_pending(visit_.slot)) return;
  if (find_next_hops(entry->came_from, false)) forward(Packet(entry->last_forwarded), false, false);
}

void Forwarder::on_innovative_data(const Packet& data) {
  const Slot slot = visit_.slot;
  const Pit::Entry* const entry = pit_.entry(slot);
  const PathSummary below = entry == nullptr ? PathSummary{} : entry->last_forwarded.trail.summary();
  const bool stored =
      visit_.may_store() && manager_.offer({slot, data.cache_flag, data.served_by_store, data.trail.summary(), below},
                                           data.coded(), now(), counters_);
  if (entry == nullptr) return;
  if (stored && !data.is_hit) store_.fetched_for(slot) = entry->last_forwarded.request;

  const auto pass_on = [&](Packet& onward) {
    onward = data;
    onward.name = visit_.name;
    onward.cache_flag = stored || data.cache_flag;
    onward.trail.capacity = 0;  // Data tells only the last router's.
    onward.trail.pass(room_here(), manager_.centrality());
  };
  const bool complete = store_.generation(slot).complete();
  for (const Face face : pit_.asking(slot)) {
    pit_.settle(slot, face, Side::pending);
    if (stored) {
      send_recode(face, true, pass_on);
    } else {
      send_data(face, data.generation_size, pass_on, [&] { return coder_.copy(data.coded(), data.generation_size); });
    }
    while (complete && pit_.settle(slot, face, Side::pending)) send_recode(face, false, pass_on);
  }
}

/// While another Interest may still bring an answer, the faces wait.
[[gnu::noinline]] void Forwarder::on_nack(Face face, const Packet& nack) {
  ++counters_.nacks;
  if (!pit_.settle_in_vain(visit_.slot, face)) return;
  fib_.on_nack(face, nack.name);
  const Pit::Entry* const entry = pit_.entry(visit_.slot);
  if (entry == nullptr) return;
  const std::size_t outstanding = entry->outstanding;
  for (const Face asking : pit_.asking(visit_.slot)) {
    for (std::size_t left = pit_.pending(visit_.slot, asking).count; left > outstanding; --left) {
      pit_.settle(visit_.slot, asking, Side::pending);
      send_nack(asking, visit_.name, nack.generation_size);
    }
  }
}

bool Forwarder::find_next_hops(Face came_from, bool is_retry) {
  hop_choice_.candidates.clear();
  for (const net::Hop hop : fib_.next_hops(*visit_.prefix, visit_.upstream_name(), now())) {
    if (hop.face == came_from && !visit_.is_home) continue;  // Routes have just changed.
    const Pit::Queue queue = pit_.outstanding(visit_.slot, hop.face);
    hop_choice_.candidates.push_back(
        {hop.face, hop.rank, queue.count, pit_.outstanding_on(hop.face),
         is_retry && queue.count > 0 ? pit_.newest_expiry(queue) - protocol_.interest_lifetime : Instant::min()});
  }
  return !hop_choice_.candidates.empty();
}

void Forwarder::forward(const Packet& interest, bool is_retry, bool will_store) {
  const content::NameId name = visit_.upstream_name();
  const std::span<const Face> faces =
      fib_.choose(*visit_.prefix, {name, now(), is_retry, hop_choice_.candidates, random_}, hop_choice_.chosen);
  for (const Face face : faces) {
    Pit::Entry& entry = add_to_pit(face, Side::outstanding);
    entry.forwarded_at = now();
    if (!protocol_.has_nfd_pit && (is_retry || face != faces[0])) ++entry.copies;
    Packet* const sent = send_interest(face, interest);
    if (sent == nullptr) continue;
    sent->name = name;
    sent->is_copied = interest.is_copied || faces.size() > 1;
    sent->cache_flag = will_store || interest.cache_flag;
    sent->trail.pass(room_here(), manager_.centrality());
  }
}

template <class Fill>
void Forwarder::send_recode(Face face, bool with_newest, Fill fill) {
  coding::Generation& stored = store_.generation(visit_.slot);
  store_.note_sent(visit_.slot, index(face));
  send_data(face, stored.size(), fill, [&] { return coder_.recode(stored, random_.word(), with_newest); });
}

Pit::Entry& Forwarder::add_to_pit(Face face, Side side) {
  const Instant expiry = now() + protocol_.interest_lifetime;
  Pit::Entry& entry = pit_.add(visit_.slot, face, side, expiry);
  if (protocol_.has_nfd_pit &&
      (side == Side::pending ? pit_.pending(visit_.slot, face) : pit_.outstanding(visit_.slot, face)).count > 1)
    pit_.settle(visit_.slot, face, side);
  counters_.pit_peak = std::max<std::uint64_t>(counters_.pit_peak, pit_.pending());
  wake_by(expiry);
  return entry;
}

bool Forwarder::is_pit_full_for(Face face) {
  if (pit_.pending() < protocol_.pit_size) return false;
  const bool replaces_one =
      protocol_.has_nfd_pit && pit_.entry(visit_.slot) != nullptr && pit_.pending(visit_.slot, face).count > 0;
  return !replaces_one;
}

}  // namespace popnetcod::ndn
