#pragma once

#include "ndn/router.hpp"

namespace popnetcod::ndn {

/// NetCodNDN's forwarder, the same for every policy. With generations of one packet it is plain NDN's. It states
/// coding work and does none.
class Forwarder : public Router {
 public:
  using Router::Router;

  Next receive(Face face, const Packet& packet) override;
  void resume(Face face, const Packet& data) override;

 private:
  void on_interest(Face face, const Packet& interest);
  void on_store_miss(const InterestArrival& arrival, const Packet& interest);
  void on_data(Face face, const Packet& data, bool is_innovative);
  void on_innovative_data(const Packet& data);
  void on_useless_data();
  template <class Fill>
  void send_recode(Face face, bool with_newest, Fill fill);
};

}  // namespace popnetcod::ndn
