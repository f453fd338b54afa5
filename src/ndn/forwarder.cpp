// For each name, the store has packets of rank r, out of k, and has made σ of them for each face.
#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

[[gnu::flatten]] Forwarder::Next Forwarder::receive(Face face, const Packet& packet) {
  take_in_hand(face, packet);
  coding::Generation& stored = store_.generation(slot_);
  if (packet.is_nack) {
    on_nack(face, packet);
  } else if (!packet.is_data) {
    on_interest(face, packet);
  } else if (stored.rank() == 0 || stored.complete()) {  // The verdict is known, as no node sends zero.
    coder_.inspect(packet.coded(), packet.generation_size, delivery_salt(packet));
    on_data(face, packet, stored.rank() == 0);
  } else {
    ticket_ = coder_.check(stored, packet.coded(), delivery_salt(packet));
    return Next::wait_for_batch;
  }
  put_down();
  return Next::go_on;
}

void Forwarder::resume(Face face, const Packet& data) {
  on_data(face, data, coder_.innovative(ticket_));
  put_down();
}

/// A hit, if r = k or σ < r.
void Forwarder::on_interest(Face face, const Packet& interest) {
  const InterestArrival arrival = note_interest(face, interest);
  if (!store_.is_complete(slot_) && store_.unsent(slot_, face, now()) == 0) return on_store_miss(arrival, interest);
  counters_.store_hits += interest.warm_up ? 0 : 1;
  send_recode(face, false, [&](Packet& data) { fill_hit(data, interest); });
}

/// Aggregated, if as many are outstanding upstream as are now pending from the face.
void Forwarder::on_store_miss(const InterestArrival& arrival, const Packet& interest) {
  if (!admit(arrival.face)) return;
  const bool is_covered = pit_.entry(slot_)->covered() >= pit_.pending(slot_, arrival.face).count;
  const bool is_forwarded = (!is_covered || is_retry_due()) && forward(arrival, interest, is_covered);
  counters_.aggregated += is_covered && !is_forwarded && !interest.warm_up ? 1 : 0;
}

[[gnu::flatten, gnu::noinline]] void Forwarder::on_data(Face face, const Packet& data, bool is_innovative) {
  const bool is_of_use = is_innovative && pit_rule_.takes_data(pit_, slot_);
  note_data(face, data, is_of_use);
  is_of_use ? on_innovative_data(data) : on_useless_data();
  pit_rule_.after_data(pit_, slot_);
  coder_.release(data.coded());
}

/// Each waiting face gets a packet: its own recode if the policy stores this one. At r = k, all that is pending is
/// answered.
void Forwarder::on_innovative_data(const Packet& data) {
  const bool is_stored = offer_to_store(data, [&] { coder_.store(store_.generation(slot_), data.coded()); });
  if (pit_.entry(slot_) == nullptr) return;
  const auto pass_on = [&](Packet& onward) { fill_onward(onward, data, is_stored); };
  for (const Face face : pit_.asking(slot_)) {
    pit_.settle(slot_, face, Side::pending);
    if (is_stored) {
      send_recode(face, true, pass_on);
    } else {
      send_data(face, data.generation_size, pass_on, [&] { return coder_.copy(data.coded(), data.generation_size); });
    }
    while (store_.is_complete(slot_) && pit_.settle(slot_, face, Side::pending)) send_recode(face, false, pass_on);
  }
}

/// Asks again, if the outstanding Interests no longer cover every face.
[[gnu::noinline]] void Forwarder::on_useless_data() {
  ++counters_.non_innovative;
  const Pit::Entry* const entry = pit_.entry(slot_);
  if (entry != nullptr && entry->covered() < pit_.most_pending(slot_)) ask_again();
}

template <class Fill>
void Forwarder::send_recode(Face face, bool with_newest, Fill fill) {
  coding::Generation& stored = store_.generation(slot_);
  store_.note_sent(slot_, face);
  send_data(face, stored.size(), fill, [&] { return coder_.recode(stored, random_.word(), with_newest); });
}

}  // namespace popnetcod::ndn
