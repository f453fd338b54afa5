#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

Forwarder::Forwarder(NodeSetup setup, const StoreSetup& store)
    : Forwarder(setup, store, setup.downstream_faces, Random(setup.seed, Purpose::policy, index(setup.id))) {}

Forwarder::Forwarder(NodeSetup& setup, const StoreSetup& store, std::size_t downstream, Random policy_random)
    : Node(std::move(setup)),
      fib_{downstream, links_.size()},
      store_(names_, coder_, downstream, protocol_.sigma_reset),
      pit_(names_, links_.size()),
      requests_(protocol_.interest_lifetime),
      manager_(store, protocol_, downstream, names_, store_, policy_random) {}

Forwarder::Next Forwarder::receive(FaceId face, const Packet& packet) {
  count_arrival(face, packet);
  slot_ = names_.acquire(packet.name);
  store_.prepare(slot_, packet.generation_size);
  coding::Generation& stored = store_.generation(slot_);
  if (!packet.is_data) {
    on_interest(face, packet);
  } else if (stored.rank() == 0 || stored.complete()) {  // The verdict is known, as no node sends zero.
    coder_.inspect(packet.coded(), packet.generation_size, delivery_salt(packet));
    on_checked_data(face, packet, stored.rank() == 0);
  } else {
    ticket_ = coder_.check(stored, packet.coded(), delivery_salt(packet));
    return Next::wait_for_batch;
  }
  names_.release(slot_);
  return Next::go_on;
}

void Forwarder::resume(FaceId face, const Packet& data) {
  on_checked_data(face, data, coder_.innovative(ticket_));
  names_.release(slot_);
}

void Forwarder::wake() {
  while (pit_.next_expiry() <= now()) {
    const FaceId face = pit_.expire_oldest();
    const bool was_sent = index(face) >= fib_.first;
    counters_.timeouts += was_sent ? 1 : 0;
    count(face, was_sent ? &FaceCounters::out : &FaceCounters::in, &FlowCounters::timed_out);
  }
  wake_by(pit_.next_expiry());
}

void Forwarder::on_interest(FaceId face, const Packet& interest) {
  counters_.interests += interest.warm_up ? 0 : 1;
  const InterestArrival arrival{slot_, id_at<Face>(index(face)), interest.cache_flag,
                                requests_.is_new(interest, now())};
  store_.note_interest(slot_, index(face), now());
  manager_.on_interest(arrival, now());
  if (arrival.is_new_request && !interest.warm_up && !store_.generation(slot_).complete())
    counters_.withheld += store_.sent(slot_, index(face), now());
  if (store_.generation(slot_).complete() || store_.unsent(slot_, index(face), now()) > 0) {
    on_store_hit(face, interest);
  } else {
    on_store_miss(arrival, interest);
  }
}

void Forwarder::on_store_hit(FaceId face, const Packet& interest) {
  counters_.store_hits += interest.warm_up ? 0 : 1;
  send_recode(face,
              {.name = interest.name,
               .capacity = static_cast<float>(manager_.capacity()),
               .generation_size = interest.generation_size,
               .served_by_store = true,
               .is_hit = store_.fetched_for(slot_) != interest.request},
              false);
}

void Forwarder::on_store_miss(const InterestArrival& arrival, const Packet& interest) {
  add_to_pit(id_at<FaceId>(index(arrival.face)));
  if (outstanding() >= pit_.queues(slot_)[index(arrival.face)].count) {
    counters_.aggregated += interest.warm_up ? 0 : 1;
    return;
  }
  pit_.last_forwarded(slot_) = interest;
  Packet onward = interest;
  onward.cache_flag = manager_.before_forward(arrival) || interest.cache_flag;
  forward(onward);
}

void Forwarder::on_checked_data(FaceId face, const Packet& data, bool innovative) {
  ++counters_.data;
  if (pit_.settle(slot_, face)) count(face, &FaceCounters::out, &FlowCounters::satisfied);
  if (innovative) {
    on_innovative_data(data);
  } else {
    on_redundant_data();
  }
  coder_.release(data.coded());
}

void Forwarder::on_redundant_data() {
  ++counters_.non_innovative;
  const auto queues = pit_.queues(slot_);
  if (queues.empty()) return;
  if (outstanding() >= std::ranges::max(queues.first(fib_.first), {}, &Pit::Queue::count).count) return;
  forward(pit_.last_forwarded(slot_));
}

void Forwarder::on_innovative_data(const Packet& data) {
  const auto queues = pit_.queues(slot_);
  const PathSummary below = queues.empty() ? PathSummary{} : pit_.last_forwarded(slot_).path();
  const bool stored = manager_.offer({slot_, data.cache_flag, data.served_by_store, data.path(), below}, data.coded(),
                                     now(), counters_);
  if (queues.empty()) return;
  if (stored && !data.is_hit) store_.fetched_for(slot_) = pit_.last_forwarded(slot_).request;

  Packet header = data;
  header.cache_flag = stored || data.cache_flag;
  header.capacity = static_cast<float>(manager_.capacity());
  note_passage(header);
  const bool complete = store_.generation(slot_).complete();
  for (std::size_t i = 0; i < fib_.first; ++i) {
    if (queues[i].count == 0) continue;
    const auto face = id_at<FaceId>(i);
    pit_.settle(slot_, face);
    if (stored) {
      send_recode(face, header, true);
    } else {
      send_data(face, header, [&] { return coder_.copy(data.coded(), data.generation_size); });
    }
    while (complete && pit_.settle(slot_, face)) send_recode(face, header, false);
  }
}

void Forwarder::forward(const Packet& interest) {
  Packet onward = interest;
  onward.capacity += static_cast<float>(manager_.capacity());
  note_passage(onward);
  const auto queues = pit_.queues(slot_);
  const FaceId next_hop = fib_.least_loaded([&](std::size_t face) { return queues[face].count; }, random_);
  add_to_pit(next_hop);
  send_interest(next_hop, onward);
}

void Forwarder::send_recode(FaceId face, const Packet& header, bool with_newest) {
  store_.note_sent(slot_, index(face));
  send_data(face, header, [&] { return coder_.recode(store_.generation(slot_), random_.word(), with_newest); });
}

void Forwarder::note_passage(Packet& packet) const {
  ++packet.routers;
  if (manager_.capacity() == 0) return;  // Or a rule such as LCD would leave its one copy where there is no room.
  ++packet.stores;
  packet.highest_centrality = std::max(packet.highest_centrality, manager_.centrality());
}

void Forwarder::add_to_pit(FaceId face) {
  const Instant expiry = now() + protocol_.interest_lifetime;
  pit_.add(slot_, face, expiry);
  wake_by(expiry);
}

std::size_t Forwarder::outstanding() const {
  std::size_t total = 0;
  for (const Pit::Queue& queue : pit_.queues(slot_).subspan(fib_.first)) total += queue.count;
  return total;
}

}  // namespace popnetcod::ndn
