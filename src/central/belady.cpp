// Belady's MIN (IBM Systems Journal 1966): store every miss, and evict the object whose next request is furthest off.
// No policy that stores every miss has more hits, provided that there is one cache, that objects are of one size, and
// that the requests come in a known order whatever the policy does. With bypass, a miss is not stored if it would
// itself be the next to go, and then no policy at all has more hits.
#include <fmt/format.h>

#include "central/parts.hpp"
#include "plan/plan.hpp"
#include "plan/traits.hpp"
#include "policy/baselines.hpp"
#include "policy/object_policy.hpp"

namespace popnetcod::central {
namespace {

using plan::Plan;

/// Positions in the trace. Its length stands for never.
struct Future {
  std::vector<std::uint64_t> of_object;  ///< Its next request.
  std::vector<std::uint64_t> after;      ///< By position: the next request for the same object.
};

class Belady final : public policy::ObjectPolicy {
 public:
  Belady(RouterView& router, Future& future, bool bypasses)
      : policy::ObjectPolicy(router), future_(future), bypasses_(bypasses) {}

  void on_interest(const InterestArrival& interest) override {
    if (!interest.is_new_request) return;
    const policy::ObjectId id = object_of(interest.name);
    if (!requests_.add(router_, interest.name)) return;
    std::uint64_t& next = future_.of_object[id.content];
    if (next < future_.after.size()) next = future_.after[next];
    rescore(std::exchange(current_, id));
    rescore(id);
  }

  bool should_store(const DataArrival& data) override {
    const policy::ObjectId id = object_of(data.name);
    return !bypasses_ || packets_of(id) > 0 || has_room_for(data.name) || nearness(id) > lowest_score();
  }

 private:
  /// The object that is coming in must not make room for itself.
  double score(const policy::ObjectId& id) override { return id == current_ ? 0 : nearness(id); }
  [[nodiscard]] double nearness(const policy::ObjectId& id) const {
    return -static_cast<double>(future_.of_object[id.content]);
  }

  Future& future_;
  bool bypasses_;
  policy::RequestCount requests_;
  policy::ObjectId current_;
};

bool can_be_bypassed(const Plan& plan, NodeId cache) {
  for (const net::DestinationId source : plan.directory.prefixes[0].sources) {
    const net::RouteTable& table = plan.network.routes.at_start(source);
    std::vector<bool> is_reached(plan.network.nodes.size());
    for (std::vector<NodeId> open = plan.network.select(scenario::Role::client); !open.empty();) {
      const NodeId node = open.back();
      open.pop_back();
      const scenario::Network::Node& place = plan.network.nodes[index(node)];
      if (node == cache || is_reached[index(node)]) continue;
      is_reached[index(node)] = true;
      if (place.role == scenario::Role::source) return true;
      for (const net::Hop hop : table.of(node)) open.push_back(place.faces[index(hop.face)].neighbour);
    }
  }
  return false;
}

/// Empty if MIN is the optimum of this scenario.
std::string why_no_bound(const Plan& plan, NodeId cache) {
  const scenario::Settings& settings = plan.settings;
  const plan::Content& content = plan.contents.all()[0];
  const std::size_t size = content.catalogue.largest_object();
  const auto stores = std::ranges::count_if(plan.stores, [](const plan::Store& store) { return store.capacity > 0; });
  if (plan.contents.trace() == nullptr) return "it must know the requests in advance; give --trace FILE";
  if (stores > 1) return fmt::format("{} routers have a store, and what each is asked depends on the others", stores);
  if (can_be_bypassed(plan, cache)) return "some requests can reach a source without passing the cache";
  if (content.catalogue.total_packets() != size * content.catalogue.shape().contents)
    return "the objects differ in size; give --object-packets 1";
  if (plan.stores[index(cache)].capacity % size != 0)
    return fmt::format("the store does not hold a whole number of objects of {} packets", size);
  if (content.values.freshness > Duration::zero()) return "stored packets go stale";
  if (settings.serves_requests()) return "";
  if (settings.trace_pace == "timed" ||
      (settings.trace_pace == "clients" && plan.demand.classes()[0].clients.size() > 1))
    return "requests can overtake each other; --set trace.pace=in-order";
  const bool loses = settings.pit_size || !settings.events.empty() ||
                     std::ranges::any_of(plan.network.links, [&](const scenario::Network::Link& link) {
                       return link.model.loss.rate > 0 || link.model.queue + 1 < std::min(size, settings.window);
                     });
  return loses ? "packets can be lost, so that requests are repeated or missed" : "";
}

template <bool bypasses>
class Oracle final : public plan::Controller {
 public:
  Oracle(const Plan& plan, std::span<const NodeId> routers)
      : cache_(std::ranges::max(routers, {}, [&](NodeId router) { return plan.stores[index(router)].capacity; })) {
    const std::string& name = plan.stores[index(cache_)].policy->name;
    if (const std::string cause = why_no_bound(plan, cache_); !cause.empty())
      plan.refuse_policy(name, name + " is a bound for one cache on a trace, and is no bound here: " + cause);
    const formats::Trace& trace = *plan.contents.trace();
    future_.after.reserve(trace.requests.size());
    trace.requests.for_each([&](const formats::Trace::Request& request) { future_.after.push_back(request.object); });
    future_.of_object.assign(trace.objects.size(), future_.after.size());
    for (std::uint64_t position = future_.after.size(); position-- > 0;)
      future_.after[position] = std::exchange(future_.of_object[future_.after[position]], position);
  }

  static std::string needs_packets(const Plan& /*plan*/, const plan::Store& store) {
    return store.is_in_bytes ? "it is a bound only for objects of one size, in a store that is sized in packets" : "";
  }

  std::unique_ptr<CachePolicy> make_policy(NodeId router, RouterView& view) override {
    if (router == cache_) return std::make_unique<Belady>(view, future_, bypasses);
    return policy::no_cache().make(view, {});
  }

 private:
  NodeId cache_;
  Future future_;
};

}  // namespace

PolicyInfo belady() {
  return plan::controlled<Oracle<false>>(
      "belady", "for one cache on a trace, the best that stores every miss: evict what is next requested furthest off");
}

PolicyInfo belady_bypass() {
  return plan::controlled<Oracle<true>>(
      "belady-bypass", "the optimum for one cache on a trace: as belady, but a miss may pass unstored");
}

}  // namespace popnetcod::central
