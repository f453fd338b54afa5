// docs/protocols.md has the rules. To the store and its policy, a name's rank r is the number of its ids.
#include "ndn/lanes.hpp"

namespace popnetcod::ndn {
namespace {

constexpr auto asks_for(PacketId id) {
  return [id](const Pit::Record& record) { return record.label.id == id; };
}

}  // namespace

Lanes::Lanes(NodeSetup setup, cache::StoreSetup store) : Forwarder(std::move(setup), std::move(store)) {
  store_.after_drop = [this](Slot slot) {
    if (store_.generation_size(slot) > 1) forget_highest(slot);
  };
}

[[gnu::flatten]] Lanes::Next Lanes::receive(Face face, const Packet& packet) {
  if (!packet.is_named) return Forwarder::receive(face, packet);
  note_arrival(face, packet);
  take_in_hand(packet.name, packet.generation_size);
  if (index(slot_) >= sets_.size()) sets_.resize(index(slot_) + 1);
  if (packet.is_nack) on_named_nack(face, packet);
  if (packet.is_data) on_named_data(face, packet);
  if (!needs_rank(packet)) return finish(face, packet);
  set().rows = coding::Generation(packet.generation_size);
  check_next_row();
  return Next::wait_for_batch;
}

/// A row at a time, since a back end must know the rank before each.
Lanes::Next Lanes::resume(Face face, const Packet& packet) {
  if (!packet.is_named) return Forwarder::resume(face, packet);
  Set& own = set();
  const bool is_innovative = coder_.innovative(ticket_);
  if (is_innovative) coder_.count_absorbed(own.rows, checked_);
  coder_.release(checked_);
  if (is_innovative && !own.rows.complete()) {
    check_next_row();
    return Next::wait_for_batch;
  }
  own.rank = is_innovative ? Rank::full : Rank::singular;
  if (!is_innovative || !coder_.has_payload()) coder_.clear(own.rows);
  return finish(face, packet);
}

void Lanes::prefetch(Face face, const Packet& packet, engine::Stage stage) const {
  Router::prefetch(face, packet, stage);
  if (stage == engine::Stage::first) return prefetch_bytes(&sets_);
  const std::size_t slot = index(*store_.slots().peek(packet.name));
  if (!packet.is_data) fib_.prefetch_lanes(stage == engine::Stage::third);
  if (slot >= sets_.size()) return;
  if (stage == engine::Stage::second) return prefetch_bytes(&sets_[slot], sizeof(Set) + cache_line - 1);
  if (!sets_[slot].packets.empty()) prefetch_bytes(&sets_[slot].packets.back());
  pit_.prefetch_records();
}

Lanes::Next Lanes::finish(Face face, const Packet& packet) {
  if (!packet.is_data && !packet.is_nack) on_named_interest(face, packet);
  if (packet.is_data && set().rank == Rank::full) answer_all(packet);
  put_down();
  return Next::go_on;
}

/// A hit if the id is stored or the rank is k. Otherwise it is aggregated if the id is outstanding.
void Lanes::on_named_interest(Face face, const Packet& interest) {
  const InterestArrival arrival = note_interest(face, interest);
  if (set().rank == Rank::full || set().find(interest.id()) != nullptr) {
    counters_.store_hits += interest.warm_up ? 0 : 1;
    return send_from_store(face, interest.label(), [&](Packet& data) { fill_hit(data, is_hit(interest)); });
  }
  if (!admit(face, interest.label())) return;
  forward_or_aggregate(arrival, interest, is_outstanding(interest.id()));
}

/// It goes to the policy if it is new, and to each Interest that waits for its id.
[[gnu::flatten, gnu::noinline]] void Lanes::on_named_data(Face face, const Packet& data) {
  const PacketId id = data.id();
  coder_.inspect_seed(id.seed(data.name), delivery_salt(data));
  note_data(face, data, true);
  const bool is_new = !store_.is_complete(slot_) && set().find(id) == nullptr;
  counters_.non_innovative += is_new ? 0 : 1;
  const bool is_stored = is_new && offer_to_store(data, [&] {
                           std::vector<Stored>& packets = set().packets;
                           packets.insert(std::ranges::upper_bound(packets, id, {}, &Stored::id),
                                          {id, coder_.copy(data.coded(), data.generation_size).payload});
                           store_.generation(slot_).count_without_row();
                         });
  for (const Face asking : pit_.asking(slot_)) {
    while (const std::optional<Label> answered = pit_.settle(slot_, asking, Side::pending, asks_for(id))) {
      if (is_stored) store_.note_sent(slot_, asking);
      pass_on(asking, *answered, data, is_stored);
    }
  }
  coder_.release(data.coded());
}

[[gnu::noinline]] void Lanes::answer_all(const Packet& data) {
  for (const Face asking : pit_.asking(slot_)) {
    while (const std::optional<Label> answered = pit_.settle(slot_, asking, Side::pending))
      send_from_store(asking, *answered, [&](Packet& onward) { fill_onward(onward, data, true); });
  }
}

template <class Fill>
void Lanes::send_from_store(Face face, Label answered, Fill fill) {
  store_.note_sent(slot_, face);
  send_data(face, store_.generation_size(slot_), answered, fill, [&]() -> coding::CodedPacket {
    if (!coder_.has_payload()) return {};
    if (const Stored* const stored = set().find(answered.id)) return coder_.copy({.payload = stored->payload}, 0);
    return {.payload = coder_.recode_payload(set().rows, recipe_of(answered.id))};
  });
}

/// While a copy of the Interest may still bring an answer, the faces wait.
[[gnu::noinline]] void Lanes::on_named_nack(Face face, const Packet& nack) {
  if (!note_nack(face, nack) || pit_.entry(slot_) == nullptr || is_outstanding(nack.id())) return;
  for (const Face asking : pit_.asking(slot_)) {
    while (const std::optional<Label> refused = pit_.settle(slot_, asking, Side::pending, asks_for(nack.id())))
      send_nack(asking, stop_.name, nack.generation_size, *refused);
  }
}

void Lanes::on_lost(Face face, content::NameId name, std::size_t generation_size, Number number) {
  if (generation_size == 1) return Forwarder::on_lost(face, name, generation_size, number);
  take_in_hand(name, generation_size);
  const std::optional<Label> lost = note_loss(face, number);
  if (lost && pit_.entry(slot_) != nullptr && !is_outstanding(lost->id)) {
    const auto waits = [&](Face asking) {
      return pit_.find(pit_.pending(slot_, asking), asks_for(lost->id)) != nullptr;
    };
    if (std::ranges::any_of(pit_.asking(slot_), waits)) ask_again(lost->id);
  }
  put_down();
}

/// The rank of k ids is checked once, when an Interest first waits for another id. Most sets are never asked for one.
bool Lanes::needs_rank(const Packet& packet) {
  if (!store_.is_complete(slot_) || set().rank != Rank::unchecked || packet.is_nack) return false;
  if (!packet.is_data) return set().find(packet.id()) == nullptr;
  return pit_.entry(slot_) != nullptr && pit_.entry(slot_)->pending > 0;
}

[[gnu::noinline]] void Lanes::check_next_row() {
  Set& own = set();
  const Stored& next = own.packets[own.rows.rank()];
  const coding::PayloadId payload = coder_.copy({.payload = next.payload}, 0).payload;
  checked_ = coder_.expand(own.rows, recipe_of(next.id), payload);
  ticket_ = coder_.absorb(own.rows, checked_, index(id()));
}

void Lanes::forget_highest(Slot slot) {
  Set& own = sets_[index(slot)];
  for (; own.packets.size() > store_.rank(slot); own.packets.pop_back())
    coder_.release({.payload = own.packets.back().payload});
  if (own.packets.size() <= own.packets.capacity() / 4) own.packets.shrink_to_fit();
  coder_.clear(own.rows);
  own.rank = Rank::unchecked;
}

bool Lanes::is_outstanding(PacketId id) { return pit_.has_outstanding(slot_, asks_for(id)); }

const Lanes::Stored* Lanes::Set::find(PacketId id) const {
  if (packets.empty() || packets.back().id < id) return nullptr;  // So it is for the client that leads.
  const auto found = std::ranges::lower_bound(packets, id, {}, &Stored::id);
  return found->id == id ? &*found : nullptr;
}

}  // namespace popnetcod::ndn
