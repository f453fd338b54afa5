// For each name, the store has packets of rank r, out of k, and has made σ of them for each face.
#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

[[gnu::flatten]] Forwarder::Next Forwarder::receive(Face face, const Packet& packet) {
  note_arrival(face, packet);
  take_in_hand(packet.name, packet.generation_size);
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

Forwarder::Next Forwarder::resume(Face face, const Packet& data) {
  on_data(face, data, coder_.innovative(ticket_));
  put_down();
  return Next::go_on;
}

/// A hit, if r = k or σ < r.
[[gnu::flatten]] void Forwarder::on_interest(Face face, const Packet& interest) {
  const InterestArrival arrival = note_interest(face, interest);
  if (!store_.is_complete(slot_) && store_.unsent(slot_, face, now()) == 0) return on_store_miss(arrival, interest);
  counters_.store_hits += interest.warm_up ? 0 : 1;
  send_recode(face, interest.label(), false, [&](Packet& data) { fill_hit(data, is_hit(interest)); });
}

/// Aggregated, if as many are outstanding upstream as are now pending from the face.
void Forwarder::on_store_miss(const InterestArrival& arrival, const Packet& interest) {
  if (!admit(arrival.face, interest.label())) return;
  const bool is_covered = pit_.entry(slot_)->covered() >= pit_.pending(slot_, arrival.face).count;
  forward_or_aggregate(arrival, interest, is_covered);
}

[[gnu::flatten, gnu::noinline]] void Forwarder::on_data(Face face, const Packet& data, bool is_innovative) {
  const bool is_of_use = is_innovative && pit_rule_.takes_data(pit_, slot_);
  note_data(face, data, is_of_use);
  counters_.non_innovative += is_of_use ? 0 : 1;
  is_of_use ? on_innovative_data(data) : restore_cover();
  pit_rule_.after_data(pit_, slot_);
  coder_.release(data.coded());
}

/// Each waiting face gets a packet: its own recode if the policy stores this one. At r = k, all that is pending is
/// answered.
void Forwarder::on_innovative_data(const Packet& data) {
  const bool is_stored = offer_to_store(data, [&] { coder_.store(store_.generation(slot_), data.coded()); });
  const auto fill = [&](Packet& onward) { fill_onward(onward, data, is_stored); };
  for (const Face face : pit_.asking(slot_)) {
    for (bool is_first = true; is_first || store_.is_complete(slot_); is_first = false) {
      const std::optional<Label> answered = pit_.settle(slot_, face, Side::pending);
      if (!answered) break;
      is_stored ? send_recode(face, *answered, is_first, fill) : pass_on(face, *answered, data);
    }
  }
}

void Forwarder::pass_on(Face face, Label answered, const Packet& data, bool is_stored) {
  send_data(
      face, data.generation_size, answered, [&](Packet& onward) { fill_onward(onward, data, is_stored); },
      [&] { return coder_.copy(data.coded(), data.generation_size); });
}

/// While another Interest may still bring an answer, the faces wait.
[[gnu::noinline]] void Forwarder::on_nack(Face face, const Packet& nack) {
  if (!note_nack(face, nack) || pit_.entry(slot_) == nullptr) return;
  const std::size_t expected = pit_.entry(slot_)->outstanding;
  for (const Face asking : pit_.asking(slot_)) {
    for (std::size_t left = lacking(asking); left > expected; --left)
      send_nack(asking, stop_.name, nack.generation_size, pit_.settle(slot_, asking, Side::pending).value_or(Label{}));
  }
}

void Forwarder::on_lost(Face face, content::NameId name, std::size_t generation_size, Number number) {
  take_in_hand(name, generation_size);
  if (note_loss(face, number)) restore_cover();
  put_down();
}

/// Asks again, if the outstanding Interests no longer cover every face.
[[gnu::noinline]] void Forwarder::restore_cover() {
  const Pit::Entry* const entry = pit_.entry(slot_);
  if (entry != nullptr && entry->covered() < pit_.most_pending(slot_)) ask_again();
}

}  // namespace popnetcod::ndn
