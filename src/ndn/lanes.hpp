#pragma once

#include "ndn/forwarder.hpp"

namespace popnetcod::ndn {

/// The router of the protocol in which a client names each coded packet. It stores ids, and needs no arithmetic until
/// it has k of them.
class Lanes : public Forwarder {
 public:
  Lanes(NodeSetup setup, cache::StoreSetup store);

  Next receive(Face face, const Packet& packet) override;
  Next resume(Face face, const Packet& packet) override;
  void prefetch(Face face, const Packet& packet, engine::Stage stage) const override;

 protected:
  void on_lost(Face face, content::NameId name, std::size_t generation_size, Number number);

 private:
  struct Stored {
    PacketId id;
    coding::PayloadId payload;
  };

  enum class Rank : std::uint8_t { unchecked, full, singular };

  /// One name's packets.
  struct Set {
    std::vector<Stored> packets;  ///< By id.
    coding::Generation rows;      ///< During a check; and at full rank, if there is payload to recode.
    Rank rank = Rank::unchecked;

    [[nodiscard]] const Stored* find(PacketId id) const;
  };

  void on_named_interest(Face face, const Packet& interest);
  void on_named_data(Face face, const Packet& data);
  void on_named_nack(Face face, const Packet& nack);
  /// Does what had to wait for the rank, and puts the name down.
  Next finish(Face face, const Packet& packet);
  void answer_all(const Packet& data);
  template <class Fill>
  void send_from_store(Face face, Label answered, Fill fill);

  [[nodiscard]] bool needs_rank(const Packet& packet);
  void check_next_row();
  void forget_highest(Slot slot);
  [[nodiscard]] bool is_outstanding(PacketId id);
  [[nodiscard]] coding::Recipe recipe_of(PacketId id) const {
    return protocol_.recipe(stop_.name, id, store_.generation_size(slot_));
  }
  Set& set() { return sets_[index(slot_)]; }

  std::vector<Set> sets_;        ///< By slot.
  coding::CodedPacket checked_;  ///< The row that the router waits for.
};

}  // namespace popnetcod::ndn
