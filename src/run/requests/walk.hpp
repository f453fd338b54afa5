#pragma once

#include "measure/record.hpp"
#include "ndn/fib.hpp"
#include "plan/guide.hpp"
#include "plan/plan.hpp"
#include "run/requests/object_store.hpp"

namespace popnetcod::run {

/// Walks a request along its route, asks each store, and walks back with the object.
class Walk {
 public:
  struct Request {
    Instant time;
    NodeId client;
    const content::Prefix* prefix;
    content::NameId name;
    std::uint64_t packets;
    std::uint64_t bytes;
    bool warm_up;
  };

  struct Answer {
    NodeId server;
    bool is_hit;
    std::uint32_t hops;  ///< Of the way back.
    Duration delay;      ///< Both ways.
  };

  Walk(const plan::Plan& plan, bool counts_links);

  /// Nothing if the request ran into a loop or a dead end, or a strategy dropped it.
  std::optional<Answer> serve(const Request& request);
  /// A hint that such a request will come soon.
  void prefetch(NodeId client, content::NameId name) const;

  /// Of a router or a source.
  [[nodiscard]] measure::NodeCounters counters(NodeId node) const;
  /// Empty unless it counts them.
  [[nodiscard]] std::span<const measure::LinkRecord> links() const { return links_; }

 private:
  /// A link, as the node at one end has it.
  struct Way {
    Duration delay{};
    std::uint32_t direction = 0;  ///< Twice the link's number, and 1 more if it starts at the link's `b`.
    NodeId to{};
    Face far_face{};
    std::uint16_t hops = 0;  ///< 0 for the link to a hidden node.
  };

  /// A node that the request has reached.
  struct Step {
    Way way;
    ObjectStore* store = nullptr;  ///< Null if it was not asked.
    Slot slot{};
    PathSummary below;
  };

  /// The strategies of a node that has had a choice.
  struct Chooser {
    Chooser(const plan::Plan& plan, NodeId node, ndn::HopChoice& scratch, cache::Moment& moment);
    Random random;
    ndn::Fib fib;
  };

  struct Place {
    static constexpr net::DestinationId undecided{UINT32_MAX};

    Way way;                                     ///< The last that it took.
    net::DestinationId destination = undecided;  ///< For which that is its only way.
    std::uint64_t requests = 0;
    std::unique_ptr<ObjectStore> store;  ///< Only a router has one.
    std::unique_ptr<Chooser> chooser;
  };

  bool go_up(const Request& request);
  bool ask(ObjectStore& store, const Request& request, content::NameId name, bool& caching_down);
  bool choose_way(NodeId node, net::DestinationId destination, const Request& request, content::NameId name);
  std::optional<Face> ask_strategy(NodeId node, const content::Prefix& prefix, content::NameId name);
  [[nodiscard]] Way way_through(NodeId node, const scenario::Network::Port& port) const;
  [[nodiscard]] bool has_visited(NodeId node) const;
  bool has_copy(NodeId router, const Request& request);

  Answer go_down(const Request& request);
  Answer take_shortcut(const Request& request, const plan::Guide::Shortcut& shortcut);
  static bool offer(const Step& step, const DataArrival& data);
  void count(const Way& way, bool is_back, std::uint64_t bytes);

  const plan::Plan& plan_;
  bool can_loop_;
  cache::Moment moment_;
  std::vector<Place> places_;
  std::vector<std::unique_ptr<plan::Guide>> guides_;  ///< By content; most have none.
  ndn::HopChoice hop_choice_;
  std::vector<measure::LinkRecord> links_;  ///< By direction.

  std::vector<Step> steps_;  ///< Of the request in hand.
  std::vector<Way> shortcut_;
};

}  // namespace popnetcod::run
