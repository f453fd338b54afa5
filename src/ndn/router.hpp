#pragma once

#include "ndn/node.hpp"
#include "ndn/pit_rule.hpp"
#include "ndn/request_filter.hpp"

namespace popnetcod::ndn {

/// A router's tables, and the steps on them that every protocol shares. Forwarder puts them together.
class Router : public Node {
 public:
  Router(NodeSetup setup, cache::StoreSetup store);

  void wake() override;
  void prefetch(Face face, const Packet& packet, engine::Stage stage) const override;

  [[nodiscard]] std::size_t open_interests() const override { return pit_.size(); }
  [[nodiscard]] const cache::Manager<ContentStore>& manager() const { return manager_; }
  [[nodiscard]] const ContentStore& store() const { return store_; }

 protected:
  using Side = Pit::Side;

  // The steps act on the name in hand, between these two.
  void take_in_hand(content::NameId name, std::size_t generation_size);
  void put_down() { store_.slots().release(slot_); }

  /// Counts the Interest, and shows it to the policy.
  InterestArrival note_interest(Face face, const Packet& interest);
  /// Makes the Interest pending. If the PIT is full, refuses it and returns false.
  bool admit(Face face, Label label);
  /// Whether the name has gone unanswered for so long that an Interest goes on although others cover it.
  [[nodiscard]] bool is_retry_due();
  /// Sends a pending Interest where the strategy says, with the policy's flag. If it goes nowhere it is refused, unless
  /// it is a retry. Returns whether it went.
  bool forward(const InterestArrival& arrival, const Packet& interest, bool is_retry);
  /// A pending Interest that outstanding ones cover waits for them, unless a retry is due.
  void forward_or_aggregate(const InterestArrival& arrival, const Packet& interest, bool is_covered);
  /// Sends the last Interest once more, without asking the policy. Returns whether it went.
  bool ask_again(std::optional<PacketId> id = std::nullopt);
  /// Sends an Interest on these faces, with the policy's flag.
  void send_upstream(std::span<const Face> faces, const InterestArrival& arrival, const Packet& interest,
                     bool is_retry = false);
  /// Makes an Interest this router's own. Its new nonce would not stop it in a loop, where routers could then keep each
  /// other asking for ever. So on all its way it takes only hops that lead nearer to a source.
  void adopt(Packet& interest) {
    interest.nonce = new_nonce();
    interest.keeps_onward = true;
  }

  struct HopsWanted {
    bool is_retry = false;
    bool onward_only = false;
    std::optional<net::Lane> lane{};
  };
  /// The name's next hops, for an Interest from this face.
  std::span<const NextHop> next_hops(Face came_from, const HopsWanted& wanted);

  /// Counts the Data, shows it to the strategy, and settles the Interest that it answers.
  void note_data(Face face, const Packet& data, bool is_of_use);
  /// Stores the packet, through put(), if the policy wants it. Returns whether it did.
  template <class Put>
  bool offer_to_store(const Packet& data, Put put);
  /// Counts the Nack, shows it to the strategy, and settles the Interest that it refuses. False if there is none.
  bool note_nack(Face face, const Packet& nack);
  /// Settles an Interest that repair has found lost, and returns its label. Nothing if it was no longer outstanding.
  std::optional<Label> note_loss(Face face, Number number);

  /// False if the stored packets were fetched for this very request.
  bool is_hit(const Packet& interest) { return store_.fetched_for(slot_) != interest.request; }
  // The headers of Data that the store makes for an Interest, and of Data that goes on.
  void fill_hit(Packet& data, bool is_hit);
  void fill_onward(Packet& onward, const Packet& data, bool is_stored) const;

  const content::Prefix* prefix_ = nullptr;
  content::Stop stop_{};
  Slot slot_{};
  const PitRule& pit_rule_;
  ContentStore store_;
  Pit pit_;
  cache::Manager<ContentStore> manager_;

 private:
  /// Null if there is no next hop.
  const Choice* choose_faces(Face came_from, bool is_retry, const Packet& interest);
  void send_copies(std::span<const Face> faces, Packet interest, bool is_retry);
  Pit::Entry& add_to_pit(Face face, Side side, Label label, bool is_copy = false);
  void refuse(Face face, Label label, bool nacks);
  void tell_of_data(Face face, const Packet& data);

  double interest_tag_ = 0;  ///< Of the Interest in hand, before it goes anywhere.
  RequestFilter requests_;
};

template <class Put>
bool Router::offer_to_store(const Packet& data, Put put) {
  const Pit::Entry* const entry = pit_.entry(slot_);
  const PathSummary below = entry == nullptr ? PathSummary{} : entry->last_forwarded.trail.summary();
  // An eviction can end the entry.
  const bool was_asked_for = entry != nullptr;
  const RequestId request = was_asked_for ? entry->last_forwarded.request : RequestId{};
  const bool is_stored =
      manager_.offer({slot_, data.cache_flag, data.served_by_store, data.trail.summary(), below}, put);
  if (is_stored && was_asked_for && !data.is_hit) store_.fetched_for(slot_) = request;
  return is_stored;
}

}  // namespace popnetcod::ndn
