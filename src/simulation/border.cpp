#include "simulation/border.hpp"

#include <set>

#include "coding/workspace.hpp"

namespace popnetcod::simulation {

Border::Border(const Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace,
               engine::Cluster& cluster)
    : plan_(plan), engine_(engine), workspace_(workspace), cluster_(cluster), coder_(workspace) {
  const engine::Layout& layout = engine.layout();
  std::set<std::size_t> neighbours;
  for (const engine::WorkGraph::Edge& edge : plan.load.edges) {
    const auto [near, far] = std::minmax(layout.mailboxes[edge.a], layout.mailboxes[edge.b]);
    if (index(near) < layout.shards && index(far) >= layout.shards) neighbours.insert(index(far) - layout.shards);
  }
  for (const std::size_t process : neighbours) parcels_.push_back({process});
  const std::vector<std::vector<coding::PayloadId>> by_level(plan.network.levels() + 1);
  owed_.assign(parcels_.size(), {by_level, by_level});
}

void Border::trade_packets(std::span<std::int64_t> least) {
  for (std::size_t i = 0; i < parcels_.size(); ++i) pack_packets(parcels_[i], owed_[i]);
  exchange(least);
  coder_.execute();  // Frees the vectors just sent, for those that come in.
  for (std::size_t i = 0; i < parcels_.size(); ++i) unpack_packets(parcels_[i], owed_[i]);
}

void Border::pack_packets(engine::Cluster::Parcel& parcel, Owed& owed) {
  events_.clear();
  rows_.clear();
  engine_.collect(parcel.process, events_);
  traffic_.packets += events_.size();
  for (const Event& event : events_) {
    if (!event.message.is_data) continue;
    rows_.push_back(event.message.vector);
    if (workspace_.payload() != nullptr)
      owed.outgoing[plan_.network.nodes[index(event.node)].level].push_back(event.message.payload);
    coder_.release(event.message.coded());
  }
  parcel.outgoing.clear();
  engine::pack(parcel.outgoing, events_);
  const std::size_t headers = parcel.outgoing.size();
  parcel.outgoing.resize(headers + rows_.size() * workspace_.vector_bytes());
  workspace_.backend().read(rows_, std::span(parcel.outgoing).subspan(headers));
}

void Border::unpack_packets(const engine::Cluster::Parcel& parcel, Owed& owed) {
  std::span rest(parcel.incoming);
  engine::unpack(rest, events_);
  rows_.clear();
  for (Event& event : events_) {
    if (event.message.is_data) {
      const coding::CodedPacket own = coder_.blank();
      event.message.vector = rows_.emplace_back(own.vector);
      event.message.payload = own.payload;
      if (workspace_.payload() != nullptr)
        owed.incoming[plan_.network.nodes[index(event.node)].level].push_back(own.payload);
    }
    engine_.shard(index(engine_.layout().mailboxes[index(event.node)])).accept(event);
  }
  workspace_.backend().write(rows_, rest);
}

void Border::trade_payloads(coding::Level computed) {
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    find_payloads(owed_[i].outgoing[index(computed) + 1]);
    parcels_[i].outgoing.resize(rows_.size() * workspace_.payload()->buffer_bytes());
    workspace_.backend().read(rows_, parcels_[i].outgoing);
  }
  exchange({});
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    find_payloads(owed_[i].incoming[index(computed) + 1]);
    workspace_.backend().write(rows_, parcels_[i].incoming);
  }
}

/// Leaves their addresses in `rows_`, and forgets them.
void Border::find_payloads(std::vector<coding::PayloadId>& payloads) {
  rows_.clear();
  for (const coding::PayloadId payload : payloads) rows_.push_back(workspace_.payload()->address(payload));
  payloads.clear();
}

void Border::exchange(std::span<std::int64_t> least) {
  traffic_.messages += parcels_.size();
  for (const engine::Cluster::Parcel& parcel : parcels_) traffic_.bytes += parcel.outgoing.size();
  cluster_.exchange(parcels_, least);
}

}  // namespace popnetcod::simulation
