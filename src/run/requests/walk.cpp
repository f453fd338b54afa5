#include "run/requests/walk.hpp"

#include <fmt/format.h>

#include "ndn/packet.hpp"
#include "plan/traits.hpp"
#include "run/store_setup.hpp"

namespace popnetcod::run {

using scenario::Network;

namespace {

/// All names, if every router can list them within 64 MB in all; else 0.
std::size_t few_names(const plan::Plan& plan) {
  const content::Catalogue& last = plan.contents.all().back().catalogue;
  const std::size_t names = last.shape().first_name + last.names();
  return names * plan.network.count(scenario::Role::router) <= 16'000'000 ? names : 0;
}

}  // namespace

Walk::Chooser::Chooser(const plan::Plan& plan, NodeId node, ndn::HopChoice& scratch, cache::Moment& moment)
    : random(plan.settings.seed, Purpose::forwarding, index(node)),
      fib({plan.directory, node, plan.network.nodes[index(node)].role == scenario::Role::client,
           plan.settings.interest_lifetime, plan.strategies[index(node)], plan.network.nodes[index(node)].faces.size()},
          scratch, moment, random) {}

Walk::Walk(const plan::Plan& plan, bool counts_links)
    : plan_(plan), can_loop_(plan.settings.can_loop()), places_(plan.network.nodes.size()) {
  const std::size_t names = few_names(plan);
  for (const NodeId router : plan.network.select(scenario::Role::router))
    places_[index(router)].store = std::make_unique<ObjectStore>(
        store_setup(plan, router), plan.stores[index(router)].is_in_bytes, names, moment_);
  for (const content::Prefix& prefix : plan.directory.prefixes)
    guides_.push_back(prefix.each_source.empty() ? nullptr : prefix.strategy->traits->guide(prefix, plan.network));
  for (std::uint32_t link = 0; counts_links && link < plan.network.links.size(); ++link)
    links_.insert(links_.end(), {{link, plan.network.links[link].a}, {link, plan.network.links[link].b}});
}

void Walk::prefetch(NodeId client, content::NameId name) const {
  if (const ObjectStore* const store = places_[index(places_[index(client)].way.to)].store.get())
    prefetch_bytes(store->shelf.slots().peek(name));
}

[[gnu::flatten]] std::optional<Walk::Answer> Walk::serve(const Request& request) {
  moment_ = {request.time};
  steps_.clear();
  const std::optional<Answer> answer = go_up(request) ? std::optional(go_down(request)) : std::nullopt;
  for (const Step& step : steps_) {
    count(step.way, false, 0);
    if (step.store != nullptr) step.store->shelf.slots().release(step.slot);
  }
  return answer;
}

/// Returns whether the last step reached the object.
bool Walk::go_up(const Request& request) {
  const content::Prefix& prefix = *request.prefix;
  net::DestinationId destination = prefix.destination_of(request.name, request.time);
  if (plan::Guide* const guide = guides_[prefix.number].get()) {
    const auto has = [&](NodeId router) { return has_copy(router, request); };
    destination = guide->destination(request.client, request.name, has).value_or(destination);
  }
  content::Stop stop{request.name, request.name};
  ndn::Trail trail;
  bool caching_down = false;
  for (NodeId node = request.client;;) {
    const Place& from = places_[index(node)];
    if (from.destination != destination && !choose_way(node, destination, request, stop.onward_name)) return false;
    node = from.way.to;
    if (can_loop_ && !prefix.detour && has_visited(node)) return false;
    Step& step = steps_.emplace_back();
    step.way = from.way;
    step.below = trail.summary();
    Place& place = places_[index(node)];
    place.requests += request.warm_up ? 0 : 1;
    if (!place.store) return true;

    stop = prefix.stop_at(node, stop.onward_name, request.time);
    if (stop.starts_leg()) destination = prefix.destination_of(stop.onward_name, request.time);
    if (!stop.may_store) continue;
    if (ask(*place.store, request, stop.name, caching_down)) return true;
    trail.pass(place.store->manager.room(), place.store->manager.centrality());
  }
}

/// At the last step. Returns whether it is a hit.
bool Walk::ask(ObjectStore& store, const Request& request, content::NameId name, bool& caching_down) {
  Step& step = steps_.back();
  step.store = &store;
  step.slot = store.shelf.acquire(name, store.is_in_bytes ? request.bytes : request.packets);
  store.manager.attend(step.slot, true, request.prefix->freshness);
  const InterestArrival arrival{step.slot, step.way.far_face, caching_down};
  store.manager.on_interest(arrival);
  if (store.shelf.rank(step.slot) > 0) {
    store.hits += request.warm_up ? 0 : 1;
    return true;
  }
  caching_down = store.manager.before_forward(arrival) || caching_down;
  return false;
}

/// Sets the node's way, if it has one. With a single next hop it does not ask its strategy.
[[gnu::noinline]] bool Walk::choose_way(NodeId node, net::DestinationId destination, const Request& request,
                                        content::NameId name) {
  const net::RouteTable& table = plan_.network.routes.at_start(destination);
  const bool has_one_hop = table.of(node).size() == 1;
  const bool is_fixed = has_one_hop || request.prefix->strategy->traits != nullptr;
  std::optional<Face> face;
  if (!is_fixed) {
    face = ask_strategy(node, *request.prefix, name);
  } else if (const net::Hop* const best = has_one_hop ? table.of(node).data() : table.best_of(node)) {
    face = best->face;
  }
  if (!face) return false;
  Place& place = places_[index(node)];
  place.destination = is_fixed ? destination : Place::undecided;
  place.way = way_through(node, plan_.network.nodes[index(node)].faces[index(*face)]);
  return true;
}

std::optional<Face> Walk::ask_strategy(NodeId node, const content::Prefix& prefix, content::NameId name) {
  std::unique_ptr<Chooser>& chooser = places_[index(node)].chooser;
  if (!chooser) chooser = std::make_unique<Chooser>(plan_, node, hop_choice_, moment_);
  ndn::Fib& fib = chooser->fib;
  const std::optional<Face> came_from = steps_.empty() ? std::nullopt : std::optional(steps_.back().way.far_face);
  const auto offered = fib.offer(prefix, name, [&](const NextHop& hop) { return hop.face != came_from; });
  if (offered.empty()) return std::nullopt;
  const Choice& choice = fib.choose(prefix, {fib.about(name), came_from, false, offered});
  if (choice.faces.size() > 1)
    throw std::logic_error(fmt::format("at {}, strategy {} chose several faces, which needs the packet engine",
                                       fib.name(), fib.strategy_of(prefix).name));
  return choice.faces.empty() ? std::nullopt : std::optional(choice.faces[0]);
}

Walk::Way Walk::way_through(NodeId node, const Network::Port& port) const {
  const Network::Link& link = plan_.network.links[port.link];
  const bool is_real = !link.model.is_inner;
  return {is_real ? link.model.delay : Duration::zero(), 2 * port.link + (node == link.a ? 0 : 1), port.neighbour,
          port.far_face, is_real};
}

bool Walk::has_visited(NodeId node) const {
  return std::ranges::any_of(steps_, [node](const Step& step) { return step.way.to == node; });
}

bool Walk::has_copy(NodeId router, const Request& request) {
  ObjectStore& store = *places_[index(router)].store;
  const std::optional<Slot> slot = store.shelf.slots().find(request.name);
  if (slot) store.manager.attend(*slot, true, request.prefix->freshness);
  return slot && store.shelf.rank(*slot) > 0;
}

Walk::Answer Walk::go_down(const Request& request) {
  const Step& last = steps_.back();
  Answer answer{last.way.to, last.store != nullptr, 0, {}};
  if (const plan::Guide* const guide = guides_[request.prefix->number].get(); guide != nullptr && !answer.is_hit) {
    if (const auto shortcut = guide->shortcut(answer.server)) return take_shortcut(request, *shortcut);
  }
  ndn::Trail trail{.capacity = answer.is_hit ? last.store->manager.room() : 0};
  DataArrival data{.served_by_store = answer.is_hit};
  for (const Step& step : steps_ | std::views::reverse) {
    answer.hops += step.way.hops;
    answer.delay += 2 * step.way.delay;
    count(step.way, true, request.bytes);
    if (&step == &last) continue;
    data.above = trail.summary();
    trail.capacity = 0;  // Data tells only the last router's.
    if (step.store == nullptr) continue;
    data.name = step.slot;
    data.below = step.below;
    data.cached_up = offer(step, data) || data.cached_up;
    trail.pass(step.store->manager.room(), step.store->manager.centrality());
  }
  return answer;
}

/// A copy follows the request's way back to its store, and costs only where the Data itself does not go.
[[gnu::noinline]] Walk::Answer Walk::take_shortcut(const Request& request, const plan::Guide::Shortcut& shortcut) {
  Answer answer{steps_.back().way.to, false, 0, {}};
  shortcut_.clear();
  plan_.network.follow_best_route(request.client, shortcut.source, [&](const Network::Port& port) {
    const Way& way =
        shortcut_.emplace_back(way_through(shortcut_.empty() ? request.client : shortcut_.back().to, port));
    answer.hops += way.hops;
    answer.delay += way.delay;
    count(way, true, request.bytes);
  });
  const auto is_passed = [&](const Step& step) { return std::ranges::count(shortcut_, step.way.to, &Way::to) > 0; };
  for (auto step = steps_.begin(); step != steps_.end(); ++step) {
    answer.delay += step->way.delay;
    if (step->store == nullptr || !(shortcut.sends_copies || is_passed(*step))) continue;
    offer(*step, {step->slot, false, false, {}, step->below});
    for (auto above = step; !is_passed(*above);) count((++above)->way, true, request.bytes);
  }
  return answer;
}

bool Walk::offer(const Step& step, const DataArrival& data) {
  ++step.store->received;
  return step.store->manager.offer(data, [&] { step.store->shelf.put(step.slot); });
}

void Walk::count(const Way& way, bool is_back, std::uint64_t bytes) {
  if (links_.empty()) return;
  net::LinkCounters& counters = links_[way.direction ^ (is_back ? 1U : 0U)].counters;
  ++counters.sent;
  counters.bytes += bytes;
}

measure::NodeCounters Walk::counters(NodeId node) const {
  const Place& place = places_[index(node)];
  measure::NodeCounters counters;
  counters.interests = place.requests;
  if (!place.store) return counters;
  static_cast<cache::StoreCounters&>(counters) = place.store->counters;
  counters.store_hits = place.store->hits;
  counters.data = place.store->received;
  return counters;
}

}  // namespace popnetcod::run
