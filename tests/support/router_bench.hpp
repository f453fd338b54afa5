#pragma once

#include <deque>

#include "coding/backends.hpp"
#include "coding/workspace.hpp"
#include "engine/engine.hpp"
#include "ndn/forwarder.hpp"
#include "scenario/settings.hpp"

namespace popnetcod::test {

/// One router, whose neighbours are played by the test. Each call takes 3 ms, and ends when all has arrived.
class RouterBench {
 public:
  struct Shape {
    std::size_t downstream = 2;
    std::size_t next_hops = 1;
    std::uint16_t k = 4;
  };

  RouterBench(const scenario::Settings& settings, Shape shape)
      : settings_(settings),
        shape_(shape),
        protocol_{.has_vectors = settings.coding != scenario::Coding::off,
                  .sigma_reset = settings.sigma_reset,
                  .retry_after = settings.retry_after,
                  .nacks = settings.nacks,
                  .pit_size = settings.pit_size.value_or(SIZE_MAX),
                  .pit_rule = settings.has_nfd_pit() ? &ndn::nfd_pit() : &ndn::counted_pit()},
        catalogue_({1000, 1, 1, shape.k}, {shape.k}),
        engine_({.step = step,
                 .window = step,
                 .mailboxes = std::vector<engine::MailboxId>(1 + shape.downstream + shape.next_hops)}) {
    std::vector<net::Link> links;
    for (std::size_t face = 0; face < shape.downstream + shape.next_hops; ++face) {
      links.emplace_back(net::LinkModel{BitRate{1'000'000'000'000}, step, 1000, {}},
                         engine::FarEnd{id_at<NodeId>(face + 1), {}, {}}, Random(1, Purpose::loss));
      neighbours_.emplace_back(engine_.shard(0), id_at<NodeId>(face + 1));
    }
    net::RouteTable table{.starts = {0, static_cast<std::uint32_t>(shape.next_hops)}};
    for (std::size_t hop = 0; hop < shape.next_hops; ++hop)
      table.hops.push_back({id_at<Face>(shape.downstream + hop), static_cast<std::uint16_t>(hop)});
    routes_.epochs.push_back({{}, {std::make_shared<net::RouteTable>(table)}});
    directory_.prefixes.push_back({.catalogue = &catalogue_,
                                   .strategy = &settings_.parts().strategies.find(settings.strategy),
                                   .sources = {net::DestinationId{0}}});
    router_ = std::make_unique<ndn::Forwarder>(
        ndn::NodeSetup{engine_.shard(0), coder_, hop_choice_, protocol_, directory_, NodeId{0}, 1, std::move(links),
                       shape.downstream},
        cache::StoreSetup{settings_.parts().policies.find(settings.policy), NodeId{0},
                          settings.cache_size.packets(1, 0), shape.downstream, true, 0, protocol_.interest_lifetime,
                          directory_, Random(1, Purpose::policy)});
    engine_.shard(0).add(*router_);
    for (Neighbour& neighbour : neighbours_) engine_.shard(0).add(neighbour);
    engine_.shard(0).set_batch([this] { return coder_.submit(); });
  }

  void interest(std::size_t face, std::uint32_t name, bool caching_down = false) {
    deliver(face, {.name = content::NameId{name}, .generation_size = shape_.k, .cache_flag = caching_down});
  }

  /// A packet from a next hop. The same seed gives the same vector.
  void data(std::uint32_t name, std::uint64_t seed, bool cached_up = false, std::size_t next_hop = 0) {
    const coding::CodedPacket coded = coder_.encode({}, shape_.k, {seed});
    coder_.execute();
    deliver(shape_.downstream + next_hop, {.vector = coded.vector,
                                           .name = content::NameId{name},
                                           .generation_size = shape_.k,
                                           .is_data = true,
                                           .cache_flag = cached_up});
  }

  void nack(std::uint32_t name, std::size_t next_hop) {
    deliver(shape_.downstream + next_hop,
            {.name = content::NameId{name}, .generation_size = shape_.k, .is_nack = true});
  }

  void wait(Duration time) {
    for (const Instant end = now_ + time; now_ < end; now_ += step) engine_.run_window(now_, never);
  }

  /// What the router has sent on a face since the last call. Next hops follow the downstream faces.
  std::vector<ndn::Packet> take(std::size_t face) { return std::exchange(neighbours_[face].received, {}); }
  [[nodiscard]] const ndn::Forwarder& router() const { return *router_; }
  [[nodiscard]] const ndn::NodeCounters& counters() const { return router_->counters(); }

  /// Of a name; 0 if the router knows nothing of it.
  [[nodiscard]] std::size_t rank(std::uint32_t name) const {
    for (const Slot slot : live_slots()) {
      if (router_->store().slots().name(slot) == content::NameId{name}) return router_->manager().rank(slot);
    }
    return 0;
  }

  [[nodiscard]] std::vector<Slot> live_slots() const {
    std::vector<Slot> slots;
    for (std::size_t i = 0; slots.size() < router_->store().slots().size(); ++i) {
      if (router_->store().slots().is_live(id_at<Slot>(i))) slots.push_back(id_at<Slot>(i));
    }
    return slots;
  }

 private:
  static constexpr Duration step = std::chrono::milliseconds(1);

  struct Neighbour final : engine::Node<ndn::Packet> {
    using Node::Node;
    Next receive(Face /*face*/, const ndn::Packet& packet) override {
      received.push_back(packet);
      return Next::go_on;
    }
    Next resume(Face /*face*/, const ndn::Packet& /*packet*/) override { return Next::go_on; }
    void wake() override {}

    std::vector<ndn::Packet> received;
  };

  void deliver(std::size_t face, const ndn::Packet& packet) {
    engine_.shard(0).accept({now_, NodeId{0}, id_at<Face>(face), false, packet});
    wait(3 * step);
  }

  scenario::Settings settings_;
  Shape shape_;
  ndn::Protocol protocol_;
  content::Catalogue catalogue_;
  net::Routes routes_;
  content::Directory directory_{{}, &routes_, &settings_.parameters};
  coding::Workspace workspace_{coding::choose_backend("auto").make(0), 256, std::nullopt};
  coding::Coder coder_{workspace_};
  engine::Engine<ndn::Packet> engine_;
  ndn::HopChoice hop_choice_;
  std::deque<Neighbour> neighbours_;
  std::unique_ptr<ndn::Forwarder> router_;
  Instant now_{};
};

inline scenario::Settings settings_with(const std::vector<std::pair<std::string, std::string>>& keys) {
  scenario::Settings settings;
  for (const auto& [key, value] : keys) settings.set(key, value);
  return settings;
}

}  // namespace popnetcod::test
