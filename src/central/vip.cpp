// Our reading of VIP (Yeh, Ho, Cui, Burd, Liu, Leong; ACM ICN 2014). Each request leaves counts, the VIPs, which flow
// toward the sources by backpressure, and which caches drain. Real Interests and stores follow where the counts went.
// Our choices: counts are of packets; a link goes on to the next object when one runs out; the window fades
// exponentially; and the counts that neighbours exchange take no room on the links.
#include <map>

#include "central/parts.hpp"
#include "plan/plan.hpp"
#include "plan/traits.hpp"
#include "policy/object_policy.hpp"
#include "strategy/shared.hpp"

namespace popnetcod::central {
namespace {

/// A sum in which each term fades with its age. The logarithm of its value at time 0 never needs an update.
class FadingSum {
 public:
  /// `now` is in windows.
  void add(double amount, double now) { level_ = now + portable_log(amount + portable_exp(level_ - now)); }
  [[nodiscard]] double level() const { return level_; }

 private:
  double level_ = -1e18;
};

/// Requests that entered the virtual plane, as the packets that they ask for.
struct Entering {
  NodeId router;
  policy::ObjectId object;
  content::NameId name;
  std::uint32_t size;
  std::uint32_t packets;
};

struct Queue {
  content::NameId name{};  ///< Any of the object's, for its routes.
  double size = 0;
  double count = 0;  ///< V.
};

/// What the window shows of one object at one router.
struct Flows {
  FadingSum received;  ///< In objects: the cache score.
  std::vector<std::pair<Face, FadingSum>> sent;
};

struct VirtualRouter {
  std::map<policy::ObjectId, Queue> queues;  ///< Those with V > 0.
  policy::ByObject<Flows> flows;
  std::size_t prune_at = 0;
  // In the process that runs it.
  policy::ObjectPolicy* policy = nullptr;
  std::vector<Entering> entered;
  StrategyInfo strategy;
};

class VipStore final : public policy::ObjectPolicy {
 public:
  /// `enters` says, by face, whether it comes from outside the virtual plane.
  VipStore(RouterView& router, const plan::Plan& plan, NodeId id, VirtualRouter& own, std::vector<bool> enters)
      : policy::ObjectPolicy(router), plan_(plan), id_(id), own_(own), enters_(std::move(enters)) {}

  void on_interest(const InterestArrival& interest) override {
    if (!enters_[index(interest.face)]) return;
    const NameParts parts = router_.parts(interest.name);
    if (own_.entered.empty() || own_.entered.back().object != policy::ObjectId::of(parts)) {
      const content::Object object = plan_.contents.object_of(parts);
      own_.entered.push_back({id_, policy::ObjectId::of(parts), object.first, object.packets, 0});
    }
    ++own_.entered.back().packets;
  }

  bool should_store(const DataArrival& data) override { return deserves_room(data.name); }

 private:
  double score(const policy::ObjectId& id) override {
    const auto found = own_.flows.find(id);
    return (found == own_.flows.end() ? FadingSum() : found->second.received).level();
  }

  const plan::Plan& plan_;
  NodeId id_;
  VirtualRouter& own_;
  std::vector<bool> enters_;
};

/// The next hop over which most of the object's counts moved. Until any have, the least loaded.
class VipForwarding final : public Strategy {
 public:
  VipForwarding(NodeView& node, const VirtualRouter& own) : node_(node), own_(own) {}

  void choose(const OutgoingInterest& interest, Choice& choice) override {
    const std::pair<Face, FadingSum>* best = nullptr;
    const auto found = own_.flows.find(policy::ObjectId::of(node_.parts(interest.name)));
    for (std::size_t i = 0; found != own_.flows.end() && i < found->second.sent.size(); ++i) {
      const auto& flow = found->second.sent[i];
      if (std::ranges::count(interest.next_hops, flow.first, &NextHop::face) > 0 &&
          (best == nullptr || flow.second.level() > best->second.level()))
        best = &flow;
    }
    if (best == nullptr || interest.is_retry) return fallback_->choose(interest, choice);
    choice.faces.push_back(best->first);
  }

 private:
  NodeView& node_;
  const VirtualRouter& own_;
  std::unique_ptr<Strategy> fallback_ = strategy::least_loaded().make(node_, {});
};

/// Routers with another policy lie outside it: they drain all counts, as a source does.
class VirtualPlane final : public plan::Controller {
 public:
  VirtualPlane(const plan::Plan& plan, std::span<const NodeId> routers)
      : plan_(plan),
        slot_(from_seconds(plan.settings.parameters.at("vip.slot"))),
        window_(plan.settings.parameters.at("vip.window")),
        read_rate_(plan.settings.parameters.at("vip.read_rate")) {
    if (slot_ % std::chrono::milliseconds(1) != Duration::zero())
      plan.settings.fail("vip.slot", "it must be a whole number of milliseconds");
    for (const NodeId id : routers) {
      VirtualRouter& own = routers_[id];
      own.strategy = {
          .name = "vip",
          .make = [&own](NodeView& node, const PartParameters&) { return std::make_unique<VipForwarding>(node, own); },
          .only_chooses = true};
    }
  }

  static std::string needs_packets(const plan::Plan& /*plan*/, const plan::Store& /*store*/) {
    return "its counts move over links at their rates";
  }

  std::unique_ptr<CachePolicy> make_policy(NodeId id, RouterView& view) override {
    std::vector<bool> enters;
    for (const auto& face : plan_.network.nodes[index(id)].faces) enters.push_back(!routers_.contains(face.neighbour));
    auto policy = std::make_unique<VipStore>(view, plan_, id, routers_.at(id), std::move(enters));
    routers_.at(id).policy = policy.get();
    return policy;
  }

  const StrategyInfo* strategy(NodeId id) override { return &routers_.at(id).strategy; }
  [[nodiscard]] Duration period() const override { return slot_; }

  void tick(Instant now, host::Cluster& cluster) override {
    std::vector<Entering> entered;
    for (auto& [id, router] : routers_)
      std::ranges::copy(std::exchange(router.entered, {}), std::back_inserter(entered));
    slot_end_ += slot_;
    for (const Entering& counts : share_items(cluster, std::move(entered)))
      receive(routers_.at(counts.router), counts.object,
              {counts.name, static_cast<double>(counts.size), static_cast<double>(counts.packets)});
    while (run_slot() && slot_end_ < now) slot_end_ += slot_;
    slot_end_ = now;
  }

 private:
  struct Move {
    double pressure;  ///< V here, less V there.
    std::uint64_t draw;
    policy::ObjectId object;
    Face face;
  };

  [[nodiscard]] double now() const { return to_seconds(slot_end_.time_since_epoch()) / window_; }

  void receive(VirtualRouter& router, const policy::ObjectId& object, const Queue& counts) {
    Queue& queue = router.queues[object];
    queue = {counts.name, counts.size, queue.count + counts.count};
    router.flows[object].received.add(counts.count / counts.size, now());
    if (router.policy != nullptr) router.policy->rescore(object);
  }

  /// Every router decides by the counts at the slot's start. Returns whether there were any.
  bool run_slot() {
    std::vector<std::pair<std::vector<Move>, std::vector<policy::ObjectId>>> decisions;
    for (auto& [id, router] : routers_) decisions.emplace_back(moves_of(id, router), virtual_cache_of(id, router));
    std::vector<std::tuple<NodeId, policy::ObjectId, Queue>> under_way;
    for (auto decision = decisions.begin(); auto& [id, router] : routers_)
      send(id, router, decision++->first, under_way);
    for (const auto& [id, object, counts] : under_way) receive(routers_.at(id), object, counts);

    bool had_any = false;
    for (auto decision = decisions.begin(); auto& [id, router] : routers_) {
      had_any = had_any || !decision->first.empty();
      for (const policy::ObjectId& object : decision++->second)
        router.queues[object].count -= read_rate_ * to_seconds(slot_) * router.queues[object].size;
      std::erase_if(router.queues, [](const auto& entry) { return entry.second.count <= 0; });
      if (router.flows.size() < router.prune_at) continue;
      boost::unordered::erase_if(router.flows,
                                 [&](const auto& entry) { return entry.second.received.level() < now() - 20; });
      router.prune_at = 2 * router.flows.size() + 1024;
    }
    return had_any;
  }

  [[nodiscard]] std::vector<Move> moves_of(NodeId id, const VirtualRouter& router) const {
    std::vector<Move> moves;
    const auto& epochs = plan_.network.routes.epochs;
    const auto& tables = std::prev(std::ranges::upper_bound(epochs, slot_end_, {}, &net::Routes::Epoch::from))->tables;
    for (const auto& [object, queue] : router.queues) {
      for (const net::Hop hop :
           tables[index(plan_.directory.prefix_of(queue.name).destination_of(queue.name, slot_end_))]->of(id)) {
        const NodeId neighbour = plan_.network.nodes[index(id)].faces[index(hop.face)].neighbour;
        const auto there = routers_.find(neighbour);
        const bool has_any = there != routers_.end() && there->second.queues.contains(object);
        const double pressure = queue.count - (has_any ? there->second.queues.at(object).count : 0);
        if (pressure > 0)
          moves.push_back({pressure, kernels::random_word(index(queue.name), index(neighbour)), object, hop.face});
      }
    }
    std::ranges::sort(moves, std::greater<>(),
                      [](const Move& move) { return std::tuple(move.pressure, move.draw, move.face); });
    return moves;
  }

  /// The objects with the most counts for their size that fit. The last may fit only in part.
  [[nodiscard]] std::vector<policy::ObjectId> virtual_cache_of(NodeId id, const VirtualRouter& router) const {
    std::vector<std::pair<double, policy::ObjectId>> ranking;
    for (const auto& [object, queue] : router.queues) ranking.emplace_back(-queue.count / queue.size, object);
    std::ranges::sort(ranking);
    std::vector<policy::ObjectId> cached;
    for (auto room = static_cast<double>(plan_.stores[index(id)].capacity); cached.size() < ranking.size() && room > 0;)
      room -= router.queues.at(cached.emplace_back(ranking[cached.size()].second)).size;
    return cached;
  }

  void send(NodeId id, VirtualRouter& router, std::span<const Move> moves,
            std::vector<std::tuple<NodeId, policy::ObjectId, Queue>>& under_way) {
    std::map<Face, double> used;
    for (const Move& move : moves) {
      const scenario::Network::Port& face = plan_.network.nodes[index(id)].faces[index(move.face)];
      const net::LinkModel& link = plan_.network.links[face.link].model;
      const double bits = link.schedule && link.schedule->is_down(slot_end_)
                              ? 0
                              : static_cast<double>(link.rate.bits_per_second) * to_seconds(slot_);
      Queue& queue = router.queues.at(move.object);
      const double count =
          std::min(queue.count, share(bits, 8 * plan_.protocol.data_size(plan_.largest_generation)) - used[move.face]);
      if (count <= 0) continue;
      queue.count -= count;
      used[move.face] += count;
      auto& sent = router.flows[move.object].sent;
      const auto flow = std::ranges::find(sent, move.face, &std::pair<Face, FadingSum>::first);
      (flow == sent.end() ? sent.emplace_back(move.face, FadingSum()) : *flow).second.add(count, now());
      if (routers_.contains(face.neighbour))
        under_way.emplace_back(face.neighbour, move.object, Queue{queue.name, queue.size, count});
    }
  }

  const plan::Plan& plan_;
  Duration slot_;
  double window_;
  double read_rate_;
  std::map<NodeId, VirtualRouter> routers_;
  Instant slot_end_{};
};

}  // namespace

PolicyInfo vip() {
  using Kind = PolicyParameter::Kind;
  return plan::controlled<VirtualPlane>(
      "vip", "forward and store by backpressure on counts of requests",
      {
          {"vip.slot", Kind::seconds, 0.1, 1e-3, 3600, "How often VIP's routers exchange their counts."},
          {"vip.window", Kind::seconds, 20, 1e-3, 3e7, "The time in which past counts fade by a factor of e."},
          {"vip.read_rate", Kind::number, 10, 0, 1e9, "Copies of each object that a virtual cache serves in a second."},
      });
}

}  // namespace popnetcod::central
