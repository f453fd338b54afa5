// Our reading of NCCM (Wang, Ren, Lu, Wang, Liu, Westphal; IFIP Networking 2014): a controller that knows the demand
// chooses how many coded blocks of each object each router keeps, so as to lower requests × blocks × path cost.
// Our choices: it plans once, from the scenario; routes stay as they are, and share a request equally; stores fill as
// packets pass; and in place of the solver, each router takes the blocks that save most, given those below it.
#include <queue>

#include "central/forecast.hpp"
#include "central/parts.hpp"
#include "host/machine.hpp"
#include "plan/idle_paths.hpp"
#include "plan/traits.hpp"

namespace popnetcod::central {
namespace {

/// A coded object has this many blocks, which divide evenly over up to four paths. Any of them serve a request, so a
/// router that sees a third of each needs only a third of the object. A plain object is one block.
constexpr std::size_t coded_blocks = 12;
constexpr double bytes_a_forecast = 200;

/// The packets of each generation that a router keeps.
struct Quota {
  std::size_t blocks = 0;
  std::size_t of = 1;
  std::uint32_t short_from = UINT32_MAX;  ///< Generations from this one on lack the last block, which did not fit.

  [[nodiscard]] std::size_t packets(std::uint32_t generation, std::size_t k) const {
    return (blocks - (generation >= short_from ? 1 : 0)) * k / of;
  }
  [[nodiscard]] std::size_t packets(const content::Object& object) const {
    const std::uint32_t larger = object.packets % object.generations;
    return larger * packets(0, object.generation_size(0)) +
           (object.generations - larger) * packets(0, object.packets / object.generations);
  }
  friend bool operator==(const Quota&, const Quota&) = default;
};

class Planned final : public CachePolicy {
 public:
  Planned(RouterView& router, const policy::ByObject<Quota>& quotas) : router_(router), quotas_(quotas) {}

  /// A part of an object is of use only if it differs from the parts further up.
  bool should_store(const DataArrival& data) override {
    const NameParts parts = router_.parts(data.name);
    const auto found = quotas_.find(policy::ObjectId::of(parts));
    if (found == quotas_.end()) return false;
    const Quota& quota = found->second;
    return router_.rank(data.name) < quota.packets(parts.generation, router_.generation_size(data.name)) &&
           (quota.blocks == quota.of || !(data.cached_up || data.served_by_store));
  }

  std::optional<Victim> choose_victim() override { return std::nullopt; }

 private:
  RouterView& router_;
  const policy::ByObject<Quota>& quotas_;
};

/// The blocks that save most at one router, as many as fill it.
class Shortlist {
 public:
  struct Block {
    double saving;  ///< For each packet.
    std::size_t object;
    std::size_t number;
    std::size_t packets;

    friend bool operator<(const Block& a, const Block& b) {
      return std::tuple(b.saving, a.object, a.number) < std::tuple(a.saving, b.object, b.number);
    }
  };

  void offer(const Block& block, std::size_t capacity) {
    blocks_.push(block);
    for (packets_ += block.packets; !blocks_.empty() && packets_ - blocks_.top().packets >= capacity; blocks_.pop())
      packets_ -= blocks_.top().packets;
  }

  policy::ByObject<Quota> take(std::span<const Forecast> forecasts, std::span<const std::size_t> blocks_of,
                               std::size_t capacity) {
    policy::ByObject<Quota> quotas;
    for (std::size_t excess = packets_ - std::min(packets_, capacity); !blocks_.empty(); blocks_.pop()) {
      const Block& block = blocks_.top();
      const content::Object& object = forecasts[block.object].object;
      Quota quota{block.number + 1, blocks_of[block.object]};
      const std::size_t most_a_generation = divide_up(block.packets, object.generations);
      if (excess > 0)
        quota.short_from = static_cast<std::uint32_t>((block.packets - std::exchange(excess, 0)) / most_a_generation);
      quotas.try_emplace(forecasts[block.object].id, quota);  // An object's last block comes first.
    }
    return quotas;
  }

 private:
  std::priority_queue<Block> blocks_;  ///< The worst on top.
  std::size_t packets_ = 0;
};

class Planner final : public plan::Controller {
 public:
  Planner(const plan::Plan& plan, std::span<const NodeId> routers)
      : plan_(plan), capacities_(plan.stores.size()), quotas_(plan.stores.size()) {
    for (const NodeId router : routers) capacities_[index(router)] = plan.stores[index(router)].capacity;
    const std::size_t levels = plan.network.levels();
    const double packets = static_cast<double>(std::ranges::max(capacities_)) *
                           static_cast<double>(levels * (plan.largest_generation > 1 ? coded_blocks : 1));
    const double fewest = fewest_forecasts(plan, packets);
    refuse_too_many(fewest);
    host::require_memory(fewest * bytes_a_forecast, host::Cluster());
    forecasts_ = forecast_demand(plan, packets);
    refuse_too_many(static_cast<double>(forecasts_.size()));
    for (const Forecast& forecast : forecasts_)
      blocks_.push_back(std::min<std::size_t>(coded_blocks, forecast.object.packets / forecast.object.generations));
    // A router's choice depends on those below it, so each round settles one more level.
    for (std::size_t round = 0; round < levels && choose_again(); ++round) {
    }
  }

  static std::string needs_packets(const plan::Plan& plan, const plan::Store& store) {
    return plan.contents.largest_object() > 1 || store.is_in_bytes
               ? "it places single packets, so objects must be one packet, and stores sized in packets"
               : "";
  }

  std::unique_ptr<CachePolicy> make_policy(NodeId router, RouterView& view) override {
    return std::make_unique<Planned>(view, quotas_[index(router)]);
  }

 private:
  /// Entry n is the requests that ask a node for n + 1 blocks.
  using Asked = std::array<double, coded_blocks>;

  void refuse_too_many(double objects) const {
    if (objects * static_cast<double>(capacities_.size() * plan_.network.levels()) > 2e9)
      plan_.refuse_policy(
          "nccm", "nccm's limit is 2 × 10^9 for objects × nodes × hops; use smaller stores or a smaller network");
  }

  /// Returns whether anything changed.
  bool choose_again() {
    std::vector<Shortlist> shortlists(capacities_.size());
    std::vector<Asked> asked(capacities_.size());
    for (std::size_t object = 0; object < forecasts_.size(); ++object) follow_requests(object, asked, shortlists);
    bool has_changed = false;
    for (std::size_t node = 0; node < capacities_.size(); ++node) {
      const policy::ByObject<Quota> before =
          std::exchange(quotas_[node], shortlists[node].take(forecasts_, blocks_, capacities_[node]));
      has_changed = has_changed || before != quotas_[node];
    }
    return has_changed;
  }

  void follow_requests(std::size_t object, std::vector<Asked>& asked, std::span<Shortlist> shortlists) {
    const Forecast& forecast = forecasts_[object];
    const std::size_t blocks = blocks_[object];
    const net::DestinationId source =
        plan_.directory.prefix_of(forecast.object.first).destination_of(forecast.object.first, {});
    if (!paths_.contains(source)) paths_[source] = idle_paths(plan_, source, plan::Way::quickest);
    for (const Forecast::Share& part : forecast.shares) {
      for (const NodeId client : *part.clients) asked[index(client)][blocks - 1] += part.requests;
    }
    const net::RouteTable& table = plan_.network.routes.at_start(source);
    for (const NodeId node : table.order) {
      const std::size_t i = index(node);
      const Asked own = std::exchange(asked[i], {});
      double served = 0;
      for (std::size_t n = blocks; n-- > 0 && capacities_[i] > 0;) {
        served += own[n];
        const std::size_t packets =
            Quota{n + 1, blocks}.packets(forecast.object) - Quota{n, blocks}.packets(forecast.object);
        if (served > 0) shortlists[i].offer({served * paths_[source][i].seconds, object, n, packets}, capacities_[i]);
      }
      const auto quota = quotas_[i].find(forecast.id);
      const std::size_t kept = quota == quotas_[i].end() ? 0 : quota->second.blocks;
      const auto hops = static_cast<std::size_t>(std::ranges::distance(table.onward_of(node)));
      for (const net::Hop hop : table.onward_of(node)) {
        Asked& above = asked[index(plan_.network.nodes[i].faces[index(hop.face)].neighbour)];
        for (std::size_t n = kept; n < blocks; ++n) {
          const std::size_t lacking = n + 1 - kept;
          const std::size_t each = divide_up(lacking, hops);
          above[each - 1] += own[n] * share(lacking, each * hops);
        }
      }
    }
  }

  const plan::Plan& plan_;
  std::vector<std::size_t> capacities_;  ///< By node; 0 for those with another policy.
  std::vector<Forecast> forecasts_;
  std::vector<std::size_t> blocks_;  ///< Of each.
  std::map<net::DestinationId, std::vector<plan::IdlePath>> paths_;
  std::vector<policy::ByObject<Quota>> quotas_;  ///< By node.
};

}  // namespace

PolicyInfo nccm() {
  return plan::controlled<Planner>("nccm", "a controller places coded packets once, from the scenario's demand");
}

}  // namespace popnetcod::central
