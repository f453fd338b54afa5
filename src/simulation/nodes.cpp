#include "simulation/nodes.hpp"

#include "apps/source.hpp"
#include "ndn/forwarder.hpp"

namespace popnetcod::simulation {

using scenario::Network;
using scenario::Role;

namespace {

std::vector<engine::Link> links_of(const Plan& plan, const engine::Layout& layout, std::size_t node) {
  std::vector<engine::Link> links;
  links.reserve(plan.network.nodes[node].faces.size());
  for (const Network::Face& face : plan.network.nodes[node].faces) {
    const engine::Link::FarEnd far_end{face.neighbour, layout.mailboxes[index(face.neighbour)], face.far_face};
    links.emplace_back(plan.network.links[face.link].model, far_end,
                       Random(plan.settings.seed, Purpose::loss, node << 16U | links.size()));
  }
  return links;
}

}  // namespace

Nodes::Nodes(const Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace, Detail detail)
    : plan_(plan) {
  const engine::Layout& layout = engine.layout();
  for (std::size_t i = 0; i < layout.shards; ++i) {
    ShardState& state = shards_.emplace_back(workspace);
    state.tally.by_representation.resize(plan.demand.catalogue().shape().representations);
    state.tally.keep_downloads = detail.downloads;
    engine.shard(i).set_batch([&state] { return state.coder.submit(); }, [&state] { state.coder.collect(); });
  }

  const scenario::Settings& settings = plan.settings;
  const apps::WindowSettings window{settings.window, settings.adaptive_window, settings.interest_lifetime};
  std::size_t clients_before = 0;
  for (std::size_t i = 0; i < plan.network.nodes.size(); ++i) {
    const Network::Node& node = plan.network.nodes[i];
    const std::size_t client = node.role == Role::client ? clients_before++ : 0;
    const std::size_t shard = index(layout.mailboxes[i]);
    if (shard >= layout.shards) continue;
    ndn::NodeSetup setup{engine.shard(shard), shards_[shard].coder,      plan.protocol,         id_at<NodeId>(i),
                         settings.seed,       links_of(plan, layout, i), node.downstream_faces, detail.faces};
    if (node.role == Role::source) {
      nodes_.push_back(std::make_unique<apps::Source>(std::move(setup)));
    } else if (node.role == Role::client) {
      nodes_.push_back(
          std::make_unique<apps::Client>(std::move(setup), plan.demand.workload(client), window, shards_[shard].tally));
      ++clients_;
    } else {
      const ndn::StoreSetup store{
          *plan.stores[i].policy, settings.policy_parameters, plan.demand.catalogue(), plan.stores[i].capacity,
          node.is_edge,           plan.centrality[i]};
      nodes_.push_back(std::make_unique<ndn::Forwarder>(std::move(setup), store));
    }
    engine.shard(shard).add(*nodes_.back());
  }
}

Snapshot Nodes::snapshot(Instant time) const {
  Snapshot snapshot{.time = time};
  for (const auto& node : nodes_) {
    NodeRecord record{.node = node->id(), .counters = node->counters(), .open_interests = node->open_interests()};
    if (const auto* client = dynamic_cast<const apps::Client*>(node.get())) record.client = client->totals(time);
    for (std::uint32_t face = 0; face < node->links().size(); ++face) {
      const engine::LinkCounters& link = node->links()[face].counters();
      record.sent += link.sent;
      record.overflowed += link.overflowed;
      record.lost += link.lost;
      record.cut_off += link.cut_off;
      record.busiest_link = std::max(record.busiest_link, link.busy);
      if (face < plan_.network.nodes[index(node->id())].downstream_faces) record.downstream_busy += link.busy;
      if (!node->face_counters().empty()) snapshot.faces.push_back({node->id(), face, node->face_counters()[face]});
    }
    snapshot.nodes.push_back(record);
  }
  return snapshot;
}

apps::Tally Nodes::tally() const {
  apps::Tally total;
  for (const ShardState& shard : shards_) total.merge(shard.tally);
  return total;
}

std::uint64_t Nodes::completed() const {
  std::uint64_t total = 0;
  for (const ShardState& shard : shards_) total += shard.tally.completed;
  return total;
}

void Nodes::recycle() {
  for (ShardState& shard : shards_) shard.coder.recycle();
}

std::uint64_t Nodes::digest() {
  std::uint64_t total = 0;
  for (ShardState& shard : shards_) total += shard.coder.digest();
  return total;
}

}  // namespace popnetcod::simulation
