#pragma once

#include <boost/container/flat_set.hpp>

#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

/// NetCodNDN that mixes at a bottleneck: a router fetches over all its next hops, and recodes only when a link is free.
class FanOut : public Forwarder {
 public:
  /// `window` is W.
  FanOut(NodeSetup setup, cache::StoreSetup store, std::size_t window);

  void wake() override;

 protected:
  void on_lost(Face face, content::NameId name, std::size_t generation_size, Number number);

 private:
  using Name = std::pair<content::NameId, std::size_t>;  ///< With its generation's size.
  using Alarm = std::pair<Instant, Face>;

  /// The last packets of a name that the router has seen. The slot may since have gone to another name.
  struct Latest {
    std::optional<content::NameId> name;  ///< Of the Data.
    Packet data;
    bool was_stored = false;
    double interest_tag = 0;
  };

  void on_interest(Face face, const Packet& interest) override;
  void on_data(Face face, const Packet& data, bool is_innovative) override;

  [[nodiscard]] std::size_t ready(Face face);
  [[nodiscard]] std::size_t lacking(Face face) final;
  [[nodiscard]] bool is_uncovered();
  Latest& latest();

  void send_when_idle(Face face);
  void send_backlog(Face face);
  void answer_before_eviction(Slot victim);
  void answer_oldest(Face face);
  void cover();
  void fan_out(const InterestArrival& arrival, const Packet& interest);

  std::size_t window_;
  std::vector<Latest> latest_;  ///< By slot.
  /// By face: the names that had an Interest ready while the link was busy, by when their oldest expires. That time
  /// can only have grown since. A face that has any is in `alarms_`.
  std::vector<boost::container::flat_set<std::pair<Instant, Name>>> backlog_;
  std::vector<std::size_t> marks_owed_;  ///< By face: of Data that it waited for, and that is yet to be recoded.
  std::priority_queue<Alarm, std::vector<Alarm>, std::greater<>> alarms_;
  std::vector<NextHop> hops_;  ///< Of the Interest in hand, with their loads as it came.
};

}  // namespace popnetcod::ndn
