#include "scenario/generators.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "scenario/limits.hpp"

namespace popnetcod::scenario {
namespace {

/// Nodes with consecutive ids.
struct Layer {
  std::size_t first;
  std::size_t size;

  NodeId operator[](std::size_t i) const { return id_at<NodeId>(first + i); }
};

class Generator {
 public:
  explicit Generator(const Settings& settings)
      : settings_(settings),
        random_(settings.seed, Purpose::topology),
        topology_{.format = settings.generator + " generator"} {}

  Topology generate() {
    if (settings_.generator == "layered") layered();
    if (settings_.generator == "line") line();
    if (settings_.generator == "tree") tree();
    if (settings_.generator == "butterfly") butterfly();
    if (settings_.generator == "relay") relay();
    return std::move(topology_);
  }

 private:
  void layered() {
    const Settings& s = settings_;
    if (s.edge_uplinks > s.core_routers * s.scale)
      s.fail("layered.edge_uplinks", "there are fewer core routers than this");
    if (s.edge_routers / s.regions < s.client_uplinks)
      s.fail("layered.regions", "each region needs at least layered.client_uplinks of the layered.edge_routers");
    require_size("layered.scale", s.scale * (1 + s.core_routers + s.edge_routers + s.layered_clients),
                 s.scale * (s.core_routers + s.edge_routers * s.edge_uplinks + s.layered_clients * s.client_uplinks));
    const Layer sources = add_layer("source", Role::source, s.scale);
    const Layer cores = add_layer("core", Role::router, s.scale * s.core_routers);
    const Layer edges = add_layer("edge", Role::router, s.scale * s.edge_routers);
    const Layer clients = add_layer("client", Role::client, s.scale * s.layered_clients);
    for (std::size_t i = 0; i < cores.size; ++i) link(cores[i], sources[i / s.core_routers]);
    for (std::size_t i = 0; i < edges.size; ++i) link_to_some(edges[i], cores, s.edge_uplinks);
    for (std::size_t i = 0; i < clients.size; ++i) {
      // Regions get clients in proportion to their routers.
      const std::size_t regions = s.scale * s.regions;
      const std::size_t region = ((i * edges.size / clients.size + 1) * regions - 1) / edges.size;
      const std::size_t first = region * edges.size / regions;
      link_to_some(clients[i], {edges.first + first, (region + 1) * edges.size / regions - first}, s.client_uplinks);
    }
  }

  void line() {
    NodeId last = add_layer("source", Role::source, 1)[0];
    const Layer routers = add_layer("router", Role::router, settings_.line_routers);
    for (std::size_t i = 0; i < routers.size; ++i) link(routers[i], std::exchange(last, routers[i]));
    const Layer clients = add_layer("client", Role::client, settings_.line_clients);
    for (std::size_t i = 0; i < clients.size; ++i) link(clients[i], last);
  }

  void tree() {
    Layer parents = add_layer("source", Role::source, 1);
    std::size_t leaves = 1;
    for (std::size_t level = 0; level < settings_.tree_depth; ++level)
      require_size("tree.depth", 2 * (leaves *= settings_.tree_fanout), 0);
    for (std::size_t level = 0; level <= settings_.tree_depth; ++level) {
      const std::size_t fanout = level == 0 ? 1 : settings_.tree_fanout;
      const bool last = level == settings_.tree_depth;
      const Layer children = add_layer(last ? "client" : fmt::format("router{}-", level + 1),
                                       last ? Role::client : Role::router, parents.size * fanout);
      for (std::size_t i = 0; i < children.size; ++i) link(children[i], parents[i / fanout]);
      parents = children;
    }
  }

  /// Each client has a link to one source, and shares the link between the two routers. All links are alike.
  void butterfly() {
    const Layer sources = add_layer("source", Role::source, 2);
    const Layer routers = add_layer("router", Role::router, 2);
    const Layer clients = add_layer("client", Role::client, 2);
    link(routers[1], routers[0]);
    for (std::size_t i = 0; i < 2; ++i)
      topology_.links.insert(topology_.links.end(),
                             {{routers[0], sources[i]}, {clients[i], sources[i]}, {clients[i], routers[1]}});
  }

  /// The textbook butterfly. Each source has one link, so its packets reach both clients only if they are mixed.
  void relay() {
    const Layer sources = add_layer("source", Role::source, 2);
    const Layer sides = add_layer("side", Role::router, 2);
    const Layer relays = add_layer("relay", Role::router, 2);
    const Layer clients = add_layer("client", Role::client, 2);
    link(relays[1], relays[0]);
    for (std::size_t i = 0; i < 2; ++i)
      topology_.links.insert(
          topology_.links.end(),
          {{sides[i], sources[i]}, {relays[0], sides[i]}, {clients[i], sides[i]}, {clients[i], relays[1]}});
  }

  void require_size(std::string_view key, std::size_t nodes, std::size_t links) const {
    if (nodes > limits::nodes || links > limits::links)
      settings_.fail(
          key, fmt::format("the network would exceed the limit of {} nodes or {} links", limits::nodes, limits::links));
  }

  Layer add_layer(const std::string& stem, Role role, std::size_t size) {
    const Layer layer{topology_.nodes.size(), size};
    for (std::size_t i = 1; i <= size; ++i) topology_.add({stem + std::to_string(i), role});
    return layer;
  }

  void link(NodeId lower, NodeId upper) {
    topology_.links.push_back({lower, upper});
    if (topology_.nodes[index(lower)].role != Role::client) return;
    topology_.links.back().rate = draw_client_rate(settings_, random_);
    topology_.has_drawn_rates = true;
  }

  void link_to_some(NodeId lower, Layer uppers, std::size_t count) {
    for (std::vector<NodeId> chosen; chosen.size() < count;) {
      const NodeId upper = uppers[random_.below(uppers.size)];
      if (std::ranges::count(chosen, upper) > 0) continue;
      chosen.push_back(upper);
      link(lower, upper);
    }
  }

  const Settings& settings_;
  Random random_;
  Topology topology_;
};

}  // namespace

Topology generate_topology(const Settings& settings) { return Generator(settings).generate(); }

BitRate draw_client_rate(const Settings& settings, Random& random) {
  const auto bits = [](BitRate rate) { return static_cast<double>(rate.bits_per_second); };
  const double drawn = random.normal(bits(settings.client_rate), bits(settings.client_rate_deviation));
  return {static_cast<std::uint64_t>(
      std::clamp(drawn, bits(std::min(settings.client_rate_floor, settings.client_rate)), 1e13))};
}

}  // namespace popnetcod::scenario
