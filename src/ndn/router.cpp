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
  } else if (*slot != cache::no_slot) {
    stage == engine::Stage::second ? store_.prefetch(*slot) : pit_.prefetch(*slot);
  }
}

void Router::take_in_hand(content::NameId name, std::size_t generation_size) {
  prefix_ = &fib_.directory().prefix_of(name);
  stop_ = prefix_->stop_at(id(), name, now());
  slot_ = store_.acquire(stop_.name, generation_size);
  pit_.prefetch(slot_);
  manager_.attend(slot_, stop_.may_store, prefix_->freshness);
}

InterestArrival Router::note_interest(Face face, const Packet& interest) {
  const InterestArrival arrival{slot_, face, interest.cache_flag, requests_.is_new(interest, now())};
  store_.note_interest(slot_, face, now());
  manager_.on_interest(arrival);
  interest_tag_ = moment_.tag;
  if (interest.warm_up) return arrival;
  ++counters_.interests;
  if (arrival.is_new_request && !store_.is_complete(slot_)) counters_.withheld += store_.sent(slot_, face, now());
  return arrival;
}

bool Router::admit(Face face, Label label) {
  const bool replaces =
      pit_rule_.is_one_a_face() && pit_.entry(slot_) != nullptr && pit_.pending(slot_, face).count > 0;
  if (!replaces && pit_.pending() >= protocol_.pit_size) {
    refuse(face, label, protocol_.nacks);
    return false;
  }
  if (replaces && repair_) repair_->received(face).settle(pit_.oldest(pit_.pending(slot_, face)).label.number);
  add_to_pit(face, Side::pending, label);
  return true;
}

// The interval doubles with each retry, up to 25 times.
bool Router::is_retry_due() {
  if (protocol_.retry_after == Duration::zero()) return false;
  const Pit::Entry& entry = *pit_.entry(slot_);
  return now() - entry.forwarded_at >= std::min(1 << entry.retries, 25) * protocol_.retry_after;
}

bool Router::forward(const InterestArrival& arrival, const Packet& interest, bool is_retry) {
  const Choice* const choice = choose_faces(arrival.face, is_retry, interest);
  if (choice == nullptr || choice->faces.empty()) {
    if (is_retry) return false;
    pit_.settle(slot_, arrival.face, Side::pending, Pit::with(interest.label()));
    refuse(arrival.face, interest.label(), choice == nullptr ? protocol_.nacks : choice->nacks);
    return false;
  }
  Pit::Entry& entry = *pit_.entry(slot_);
  if (entry.outstanding == 0) entry.retries = 0;
  if (is_retry && entry.retries < 5) ++entry.retries;
  send_upstream(choice->faces, arrival, interest, is_retry);
  return true;
}

void Router::forward_or_aggregate(const InterestArrival& arrival, const Packet& interest, bool is_covered) {
  const bool is_forwarded = (!is_covered || is_retry_due()) && forward(arrival, interest, is_covered);
  counters_.aggregated += is_covered && !is_forwarded && !interest.warm_up ? 1 : 0;
}

void Router::send_upstream(std::span<const Face> faces, const InterestArrival& arrival, const Packet& interest,
                           bool is_retry) {
  Packet onward = interest;
  if (manager_.before_forward(arrival)) onward.cache_flag = true;
  send_copies(faces, onward, is_retry);
  Pit::Entry& entry = *pit_.entry(slot_);
  entry.came_from = arrival.face;
  entry.last_forwarded = Pit::Forwarded(interest);
  entry.last_forwarded.tag = interest_tag_;
  entry.last_forwarded.sent_tag = std::exchange(moment_.tag, interest_tag_);
}

[[gnu::noinline]] bool Router::ask_again(std::optional<PacketId> id) {
  const Pit::Entry& entry = *pit_.entry(slot_);
  Packet interest = entry.last_forwarded.interest();
  interest.generation_size = store_.generation(slot_).size();
  adopt(interest);
  if (id) interest.set_id(*id);
  const double tag_in_hand = std::exchange(moment_.tag, interest.tag);
  const Choice* const choice = choose_faces(entry.came_from, false, interest);
  if (moment_.tag == interest.tag) moment_.tag = entry.last_forwarded.sent_tag;  // It has what the policy added.
  if (choice != nullptr) send_copies(choice->faces, interest, false);
  moment_.tag = tag_in_hand;
  return choice != nullptr && !choice->faces.empty();
}

std::span<const NextHop> Router::next_hops(Face came_from, const HopsWanted& wanted) {
  return fib_.offer(*prefix_, stop_.onward_name, [&](NextHop& hop) {
    if (wanted.onward_only && !fib_.is_onward(hop)) return false;
    if (wanted.lane && !std::ranges::binary_search(fib_.lanes_of(hop), *wanted.lane)) return false;
    const Pit::Queue queue = pit_.entry(slot_) == nullptr ? Pit::Queue{} : pit_.outstanding(slot_, hop.face);
    hop.outstanding = queue.count;
    hop.total_outstanding = pit_.outstanding_on(hop.face);
    if (wanted.is_retry && queue.count > 0) hop.last_used = pit_.newest(queue).expiry - protocol_.interest_lifetime;
    return hop.face != came_from || stop_.starts_leg();  // Otherwise routes have just changed.
  });
}

// Routes may have changed since the client chose its lane. Any source can make any packet, so any hop will then do.
const Choice* Router::choose_faces(Face came_from, bool is_retry, const Packet& interest) {
  std::span<const NextHop> hops;
  if (interest.is_named) hops = next_hops(came_from, {is_retry, interest.keeps_onward, interest.id().lane});
  if (hops.empty()) hops = next_hops(came_from, {is_retry, interest.keeps_onward});
  if (hops.empty()) return nullptr;
  return &fib_.choose(*prefix_,
                      {{static_cast<std::uint32_t>(stop_.onward_name), prefix_->number}, came_from, is_retry, hops});
}

void Router::send_copies(std::span<const Face> faces, Packet interest, bool is_retry) {
  interest.tag = moment_.tag;
  interest.name = stop_.onward_name;
  if (faces.size() > 1) interest.is_copied = true;
  interest.trail.pass(manager_.room(), manager_.centrality());
  for (const Face face : faces) {
    add_to_pit(face, Side::outstanding, next_label(face, interest.id()), is_retry || face != faces[0]).forwarded_at =
        now();
    send_interest(face, interest);
  }
}

Pit::Entry& Router::add_to_pit(Face face, Side side, Label label, bool is_copy) {
  const Instant expiry = now() + protocol_.interest_lifetime;
  Pit::Entry& entry = pit_rule_.add(pit_, slot_, face, side, expiry, label, is_copy);
  counters_.pit_peak = std::max<std::uint64_t>(counters_.pit_peak, pit_.pending());
  wake_by(expiry);
  return entry;
}

[[gnu::noinline]] void Router::refuse(Face face, Label label, bool nacks) {
  ++counters_.refused;
  if (nacks) send_nack(face, stop_.name, store_.generation(slot_).size(), label);
}

void Router::note_data(Face face, const Packet& data, bool is_of_use) {
  ++counters_.data;
  if (fib_.is_heard()) tell_of_data(face, data);
  const auto answered = Pit::with(data.label());
  if (is_of_use ? pit_.settle(slot_, face, Side::outstanding, answered) : pit_.settle_in_vain(slot_, face, answered))
    count(face, &FaceCounters::out, &FlowCounters::satisfied);
}

[[gnu::noinline]] void Router::tell_of_data(Face face, const Packet& data) {
  IncomingData told{fib_.about(data.name), face, std::nullopt, data.is_marked, {}};
  if (pit_.entry(slot_) != nullptr) {
    told.askers = pit_.asking(slot_);
    if (const Pit::Record* const answered = pit_.find(pit_.outstanding(slot_, face), Pit::with(data.label())))
      told.round_trip = now() - (answered->expiry - protocol_.interest_lifetime);
  }
  fib_.tell(&Strategy::on_data, told);
}

[[gnu::noinline]] bool Router::note_nack(Face face, const Packet& nack) {
  ++counters_.nacks;
  if (!pit_.settle_in_vain(slot_, face, Pit::with(nack.label()))) return false;
  fib_.tell(&Strategy::on_nack, {fib_.about(nack.name), face});
  return true;
}

std::optional<Label> Router::note_loss(Face face, Number number) {
  const std::optional<Label> lost =
      pit_.settle_in_vain(slot_, face, [number](const Pit::Record& record) { return record.label.number == number; });
  counters_.repairs += lost ? 1 : 0;
  return lost;
}

void Router::fill_hit(Packet& data, bool is_hit) {
  data.tag = moment_.tag;
  data.name = stop_.name;
  data.trail.capacity = manager_.room();
  data.served_by_store = true;
  data.is_hit = is_hit;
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
