#pragma once

#include "ndn/content_store.hpp"
#include "ndn/fib.hpp"
#include "ndn/node.hpp"
#include "ndn/pit.hpp"
#include "ndn/request_filter.hpp"
#include "ndn/store_manager.hpp"

namespace popnetcod::ndn {

/// A router: the NetCodNDN forwarder, the same for every policy. It states coding work and does none.
class Forwarder final : public Node {
 public:
  Forwarder(NodeSetup setup, const StoreSetup& store);

  Next receive(FaceId face, const Packet& packet) override;
  void resume(FaceId face, const Packet& data) override;
  void wake() override;

  [[nodiscard]] std::size_t open_interests() const override { return pit_.size(); }
  [[nodiscard]] const NameTable& names() const { return names_; }
  [[nodiscard]] const StoreManager& manager() const { return manager_; }
  [[nodiscard]] const ContentStore& store() const { return store_; }

 private:
  Forwarder(NodeSetup& setup, const StoreSetup& store, std::size_t downstream, Random policy_random);

  void on_interest(FaceId face, const Packet& interest);
  void on_store_hit(FaceId face, const Packet& interest);
  void on_store_miss(const InterestArrival& arrival, const Packet& interest);
  void on_checked_data(FaceId face, const Packet& data, bool innovative);
  void on_redundant_data();
  void on_innovative_data(const Packet& data);

  void forward(const Packet& interest);
  void send_recode(FaceId face, const Packet& header, bool with_newest);
  void note_passage(Packet& packet) const;
  void add_to_pit(FaceId face);
  [[nodiscard]] std::size_t outstanding() const;

  Slot slot_{};  ///< Of the packet in hand, and held until that is done with.
  Fib fib_;      ///< The faces before it are the downstream ones.
  NameTable names_;
  ContentStore store_;
  Pit pit_;
  RequestFilter requests_;
  StoreManager manager_;
};

}  // namespace popnetcod::ndn
