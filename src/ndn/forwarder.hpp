#pragma once

#include "ndn/router.hpp"

namespace popnetcod::ndn {

/// NetCodNDN's forwarder, the same for every policy. With generations of one packet it is plain NDN's, and the other
/// protocols leave those to it. It states coding work and does none.
class Forwarder : public Router {
 public:
  using Router::Router;

  Next receive(Face face, const Packet& packet) override;
  Next resume(Face face, const Packet& data) override;

 protected:
  virtual void on_interest(Face face, const Packet& interest);
  virtual void on_data(Face face, const Packet& data, bool is_innovative);
  /// The face's pending Interests that wait for Data from upstream.
  [[nodiscard]] virtual std::size_t lacking(Face face) { return pit_.pending(slot_, face).count; }
  void on_lost(Face face, content::NameId name, std::size_t generation_size, Number number);

  template <class Fill>
  void send_recode(Face face, Label answered, bool with_newest, Fill fill) {
    coding::Generation& stored = store_.generation(slot_);
    store_.note_sent(slot_, face);
    send_data(face, stored.size(), answered, fill, [&] { return coder_.recode(stored, random_.word(), with_newest); });
  }
  /// Sends the packet in hand on, as it is.
  void pass_on(Face face, Label answered, const Packet& data, bool is_stored = false);

 private:
  void on_store_miss(const InterestArrival& arrival, const Packet& interest);
  void on_innovative_data(const Packet& data);
  void on_nack(Face face, const Packet& nack);
  void restore_cover();
};

}  // namespace popnetcod::ndn
