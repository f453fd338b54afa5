#pragma once

#include <memory>

#include "base/random.hpp"
#include "content/directory.hpp"
#include "ndn/content_store.hpp"
#include "ndn/counters.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

struct StoreSetup {
  const PolicyInfo& policy;
  const PolicyParameters& parameters;
  std::size_t capacity;
  bool is_edge;
  float centrality;
  /// If set, it takes the place of the policy's own function.
  std::function<std::unique_ptr<CachePolicy>(RouterView&)> make{};
};

/// The CSM: it puts a policy's decisions into effect on the store, and is all that the policy sees.
class StoreManager final : public RouterView {
 public:
  StoreManager(const StoreSetup& setup, const Protocol& protocol, const content::Directory& directory,
               std::size_t faces, NameTable& names, ContentStore& store, Random random);

  void on_interest(const InterestArrival& interest, Instant now) {
    now_ = now;
    policy_->on_interest(interest);
  }

  bool before_forward(const InterestArrival& interest) { return policy_->before_forward(interest); }

  /// Stores the packet, if the policy wants it and can make room. Returns whether it did.
  bool offer(const DataArrival& data, const coding::CodedPacket& packet, Instant now, NodeCounters& counters);

  [[nodiscard]] Instant now() const override { return now_; }
  [[nodiscard]] Duration interest_lifetime() const override { return protocol_.interest_lifetime; }
  [[nodiscard]] std::size_t capacity() const override { return setup_.capacity; }
  [[nodiscard]] std::size_t downstream_faces() const override { return faces_; }
  [[nodiscard]] bool is_edge() const override { return setup_.is_edge; }
  [[nodiscard]] float centrality() const override { return setup_.centrality; }
  [[nodiscard]] NameParts parts(Slot name) const override { return directory_.parts(names_.name(name)); }
  [[nodiscard]] std::size_t generation_size(Slot name) const override { return store_.generation(name).size(); }
  [[nodiscard]] std::size_t rank(Slot name) const override { return store_.held(name); }
  [[nodiscard]] std::size_t unsent(Slot name, Face face) const override {
    return store_.unsent(name, index(face), now_);
  }
  void hold(Slot name) override { names_.hold(live(name)); }
  void release(Slot name) override { names_.release(live(name)); }
  [[nodiscard]] std::uint32_t number(Slot name) const override { return static_cast<std::uint32_t>(names_.name(name)); }
  [[nodiscard]] std::optional<Slot> find(std::uint32_t number) const override {
    return names_.find(content::NameId{number});
  }
  void prefetch(Slot name) const override { store_.prefetch(name); }
  double random() override { return random_.uniform(); }
  [[nodiscard]] NameParts extent(Slot name) const override {
    return directory_.prefix_of(names_.name(name)).catalogue->extent(names_.name(name));
  }

 private:
  /// Throws if the policy has kept a slot that nothing holds.
  [[nodiscard]] Slot live(Slot name) const;
  bool make_room(NodeCounters& counters);

  std::unique_ptr<CachePolicy> policy_;
  Instant now_{};
  StoreSetup setup_;
  const Protocol& protocol_;
  const content::Directory& directory_;
  std::size_t faces_;
  NameTable& names_;
  ContentStore& store_;
  Random random_;
};

}  // namespace popnetcod::ndn
