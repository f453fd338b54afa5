#include "run/packets/nodes.hpp"

#include "ndn/fan_out.hpp"
#include "ndn/lanes.hpp"
#include "ndn/nonces.hpp"
#include "ndn/source.hpp"
#include "run/store_setup.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::run {

using scenario::Network;
using scenario::Role;

namespace {

std::unique_ptr<net::ManagedQueue> queue_of(const plan::Plan& plan, const Network::Link& link,
                                            const net::ManagedQueue::Place& place, Random random) {
  if (link.model.is_inner) return nullptr;
  if (!link.discipline) return net::ManagedQueue::make(plan.queue_discipline, plan.settings.parameters, place, random);
  PartParameters values = link.discipline->parameters;
  values.insert(plan.settings.parameters.begin(), plan.settings.parameters.end());
  return text::at(fmt::format("{}: the link from {} to {}", text::printable(plan.settings.topology_file),
                              text::quote(place.sender), text::quote(place.receiver)),
                  [&] {
                    return net::ManagedQueue::make(plan.settings.parts().queue_disciplines.find(link.discipline->name),
                                                   values, place, random);
                  });
}

std::vector<net::Link> links_of(const plan::Plan& plan, const engine::Layout& layout, std::size_t node) {
  std::vector<net::Link> links;
  links.reserve(plan.network.nodes[node].faces.size());
  for (const Network::Port& face : plan.network.nodes[node].faces) {
    const engine::FarEnd far_end{face.neighbour, layout.mailboxes[index(face.neighbour)], face.far_face};
    const net::LinkModel& model = plan.network.links[face.link].model;
    const std::uint64_t owner = node << 16U | links.size();
    const net::ManagedQueue::Place place{plan.network.nodes[node].name, plan.network.nodes[index(face.neighbour)].name,
                                         model.rate, model.delay, model.queue};
    links.emplace_back(
        model, far_end, Random(plan.settings.seed, Purpose::loss, owner),
        queue_of(plan, plan.network.links[face.link], place, Random(plan.settings.seed, Purpose::queue, owner)));
  }
  return links;
}

/// See workload::Books.
double ceiling_of(const plan::Plan& plan, const Network::Node& client) {
  if (!client.is_hidden) return HUGE_VAL;
  double bits_per_second = 0;
  for (const Network::Port& inner : client.faces) {
    for (const Network::Port& face : plan.network.nodes[index(inner.neighbour)].faces) {
      const net::LinkModel& link = plan.network.links[face.link].model;
      bits_per_second += link.is_inner ? 0 : 8e9 / link.nanoseconds_per_byte();
    }
  }
  return bits_per_second * share(plan.protocol.packet_size, plan.protocol.data_size(1));
}

template <class Kind, class... More>
std::unique_ptr<Kind> make_node(ndn::NodeSetup& setup, More&&... more) {
  if (setup.protocol.repairs)
    return std::make_unique<ndn::Repairing<Kind>>(std::move(setup), std::forward<More>(more)...);
  return std::make_unique<Kind>(std::move(setup), std::forward<More>(more)...);
}

template <class Kind, class... More>
std::unique_ptr<ndn::Node> make_forwarder(ndn::NodeSetup& setup, const More&... more) {
  if (setup.protocol.has_nonces) return make_node<ndn::CheckingNonces<Kind>>(setup, more...);
  return make_node<Kind>(setup, more...);
}

std::unique_ptr<ndn::Node> make_router(ndn::NodeSetup& setup, const cache::StoreSetup& store,
                                       const scenario::Settings& settings) {
  if (settings.coding == scenario::Coding::fan_out) return make_forwarder<ndn::FanOut>(setup, store, settings.window);
  if (settings.coding == scenario::Coding::lanes) return make_forwarder<ndn::Lanes>(setup, store);
  return make_forwarder<ndn::Forwarder>(setup, store);
}

}  // namespace

Nodes::Nodes(const plan::Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace, Detail detail)
    : plan_(plan) {
  const engine::Layout& layout = engine.layout();
  for (std::size_t i = 0; i < layout.shards; ++i) {
    ShardState& state = shards_.emplace_back(workspace);
    state.tally.by_representation.resize(plan.contents.bitrates().size());
    state.tally.by_demand.resize(plan.demand.classes().size());
    state.tally.keep_answers = detail.tracers;
    state.tally.keep_downloads = detail.downloads;
    engine.shard(i).set_batch([&state] { return state.coder.submit(); }, [&state] { state.coder.collect(); });
  }

  const scenario::Settings& settings = plan.settings;
  std::map<std::size_t, std::vector<workload::Job>> jobs;  // All are made before any client draws a request.
  for (const NodeId client : plan.network.select(Role::client)) {
    if (index(layout.mailboxes[index(client)]) < layout.shards) jobs[index(client)] = plan.demand.jobs(client);
  }
  for (std::size_t i = 0; i < plan.network.nodes.size(); ++i) {
    const Network::Node& node = plan.network.nodes[i];
    const std::size_t shard = index(layout.mailboxes[i]);
    if (shard >= layout.shards) continue;
    ndn::NodeSetup setup{engine.shard(shard),
                         shards_[shard].coder,
                         shards_[shard].hop_choice,
                         plan.protocol,
                         plan.directory,
                         id_at<NodeId>(i),
                         settings.seed,
                         links_of(plan, layout, i),
                         node.first_upstream,
                         plan.strategies[i],
                         detail.tracers,
                         node.role == Role::client};
    if (node.role == Role::source) {
      nodes_.push_back(make_node<ndn::Source>(setup));
    } else if (node.role == Role::client) {
      const workload::Books books{setup.id, plan.protocol.packet_size, shards_[shard].tally, ceiling_of(plan, node)};
      auto client = make_node<ndn::Client>(setup, std::move(jobs[i]), plan.control, settings.window,
                                           ndn::Redundancy(settings.redundancy), books);
      clients_.push_back(client.get());
      nodes_.push_back(std::move(client));
    } else {
      nodes_.push_back(make_router(setup, store_setup(plan, id_at<NodeId>(i)), settings));
    }
    engine.shard(shard).add(*nodes_.back());
  }
}

measure::Snapshot Nodes::snapshot(Instant time) const {
  measure::Snapshot snapshot{.time = time};
  for (const auto& node : nodes_) {
    measure::NodeRecord record{
        .node = node->id(), .counters = node->counters(), .open_interests = node->open_interests()};
    if (const auto* client = dynamic_cast<const ndn::Client*>(node.get())) record.client = client->totals_at(time);
    for (std::uint32_t face = 0; face < node->links().size(); ++face) {
      const net::LinkCounters& link = node->links()[face].counters();
      if (!node->face_counters().empty()) snapshot.faces.push_back({node->id(), face, node->face_counters()[face]});
      if (node->links()[face].is_inner()) {
        record.inner_deliveries += link.accepted() - link.cut_off;
        continue;
      }
      record.links.add(link);
      record.busiest_link = std::max(record.busiest_link, link.busy);
      if (face < plan_.network.nodes[index(node->id())].downstream_faces) record.downstream_busy += link.busy;
    }
    snapshot.nodes.push_back(record);
  }
  return snapshot;
}

std::vector<measure::LinkRecord> Nodes::links(Instant time) const {
  std::vector<measure::LinkRecord> links;
  for (const auto& node : nodes_) {
    for (std::size_t face = 0; const net::Link& link : node->links())
      links.push_back({plan_.network.nodes[index(node->id())].faces[face++].link, node->id(), link.counters(),
                       link.queued_at(time)});
  }
  return links;
}

std::vector<measure::FlowRecord> Nodes::flows() const {
  std::vector<measure::FlowRecord> flows;
  for (const ndn::Client* client : clients_) {
    for (const auto& flow : client->flows()) {
      flows.push_back({flow->account.job().demand, flow->account.useful_bytes()});
      for (const ndn::Path& path : flow->paths) flows.back().window += flow->fetch != nullptr ? path.window : 0;
    }
  }
  return flows;
}

std::vector<workload::Answer> Nodes::take_answers() {
  std::vector<workload::Answer> answers;
  for (ShardState& shard : shards_) {
    answers.insert(answers.end(), shard.tally.answers.begin(), shard.tally.answers.end());
    shard.tally.answers.clear();
  }
  return answers;
}

workload::Tally Nodes::tally(Instant now) const {
  workload::Tally total = shards_[0].tally;
  for (std::size_t i = 1; i < shards_.size(); ++i) total.merge(shards_[i].tally);
  for (const ndn::Client* client : clients_) client->add_to(total, now);
  return total;
}

std::uint64_t Nodes::ended() const {
  std::uint64_t total = 0;
  for (const ShardState& shard : shards_) total += shard.tally.ended;
  return total;
}

Instant Nodes::busy_until() const {
  Instant until{};
  for (const ndn::Client* client : clients_) until = std::max(until, client->totals_at({}).busy_until);
  return until;
}

void Nodes::recycle() {
  for (ShardState& shard : shards_) shard.coder.recycle();
}

std::uint64_t Nodes::digest() {
  std::uint64_t total = 0;
  for (ShardState& shard : shards_) total += shard.coder.digest();
  return total;
}

}  // namespace popnetcod::run
