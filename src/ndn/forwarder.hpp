#pragma once

#include "ndn/content_store.hpp"
#include "ndn/node.hpp"
#include "ndn/pit.hpp"
#include "ndn/request_filter.hpp"
#include "ndn/store_manager.hpp"

namespace popnetcod::ndn {

/// A router: the NetCodNDN forwarder, the same for every policy. It states coding work and does none.
class Forwarder final : public Node {
 public:
  Forwarder(NodeSetup setup, const StoreSetup& store);

  Next receive(Face face, const Packet& packet) override;
  void resume(Face face, const Packet& data) override;
  void wake() override;
  void prefetch(Face face, const Packet& packet, engine::Stage stage) const override;

  [[nodiscard]] std::size_t open_interests() const override { return pit_.size(); }
  [[nodiscard]] const NameTable& names() const { return names_; }
  [[nodiscard]] const StoreManager& manager() const { return manager_; }
  [[nodiscard]] const ContentStore& store() const { return store_; }

 private:
  using Side = Pit::Side;

  /// What the router has in hand, from a packet's arrival until it is done with.
  struct Visit {
    const content::Prefix* prefix = nullptr;
    content::NameId name{};
    Slot slot{};  ///< Held meanwhile.
    bool is_home = false;

    [[nodiscard]] bool may_store() const { return is_home || prefix->homes.empty(); }
    [[nodiscard]] content::NameId upstream_name() const { return is_home ? prefix->second_leg(name) : name; }
  };

  Forwarder(NodeSetup& setup, const StoreSetup& store, std::size_t downstream, std::size_t first_upstream,
            Random policy_random);

  void take_in_hand(const Packet& packet);
  void on_interest(Face face, const Packet& interest);
  void on_store_hit(Face face, const Packet& interest);
  void on_store_miss(const InterestArrival& arrival, const Packet& interest);
  void on_refused_interest(Face face);
  void on_checked_data(Face face, const Packet& data, bool innovative);
  void on_redundant_data();
  void on_innovative_data(const Packet& data);
  void on_nack(Face face, const Packet& nack);

  /// Fills `hop_choice_.candidates`, and returns whether there are any.
  bool find_next_hops(Face came_from, bool is_retry);
  void forward(const Packet& interest, bool is_retry, bool will_store);
  template <class Fill>
  void send_recode(Face face, bool with_newest, Fill fill);
  Pit::Entry& add_to_pit(Face face, Side side);
  [[nodiscard]] bool is_pit_full_for(Face face);
  [[nodiscard]] float room_here() const { return visit_.may_store() ? static_cast<float>(manager_.capacity()) : 0; }

  Visit visit_;
  std::size_t first_upstream_;
  NameTable names_;
  ContentStore store_;
  Pit pit_;
  StoreManager manager_;
  RequestFilter requests_;
};

}  // namespace popnetcod::ndn
