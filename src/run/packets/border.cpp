#include "run/packets/border.hpp"

#include <set>

#include "coding/workspace.hpp"

namespace popnetcod::run {

Border::Border(const plan::Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace,
               host::Cluster& cluster)
    : engine_(engine), workspace_(workspace), cluster_(cluster), coder_(workspace) {
  const engine::Layout& layout = engine.layout();
  std::set<std::size_t> neighbours;
  for (const engine::WorkGraph::Edge& edge : plan.load.edges) {
    const auto [near, far] = std::minmax(layout.mailboxes[edge.a], layout.mailboxes[edge.b]);
    if (index(near) < layout.shards && index(far) >= layout.shards) neighbours.insert(index(far) - layout.shards);
  }
  for (const std::size_t process : neighbours) parcels_.push_back({process});
  owed_.resize(parcels_.size());
}

void Border::trade_packets(std::span<std::int64_t> least) {
  pack_packets();
  exchange(least);
  coder_.recycle();  // The vectors just sent serve those that come in.
  unpack_packets();
}

// The vectors for all neighbours are read at once, since on a device each read is a wait.
void Border::pack_packets() {
  rows_.clear();
  std::vector<std::size_t> ends;
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    events_.clear();
    engine_.collect(parcels_[i].process, events_);
    traffic_.packets += events_.size();
    for (const Event& event : events_) {
      if (!event.message.is_data || !workspace_.has_rows()) continue;
      if (!event.message.is_named) rows_.push_back(event.message.vector);
      if (workspace_.payload() != nullptr) owed_[i].outgoing.push_back(event.message.payload);
      coder_.send_away(event.message.coded());
    }
    parcels_[i].outgoing.clear();
    host::pack(parcels_[i].outgoing, events_);
    ends.push_back(rows_.size() * workspace_.vector_bytes());
  }
  vectors_.resize(rows_.size() * workspace_.vector_bytes());
  coder_.queue().read(rows_, vectors_);
  for (std::size_t i = 0; i < parcels_.size(); ++i)
    parcels_[i].outgoing.insert(parcels_[i].outgoing.end(), vectors_.data() + (i == 0 ? 0 : ends[i - 1]),
                                vectors_.data() + ends[i]);
}

void Border::unpack_packets() {
  rows_.clear();
  vectors_.clear();
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    std::span<const std::uint8_t> rest(parcels_[i].incoming);
    host::unpack(rest, events_);
    vectors_.insert(vectors_.end(), rest.begin(), rest.end());
    for (Event& event : events_) {
      if (event.message.is_data && workspace_.has_rows()) {
        const coding::CodedPacket own = coder_.blank(!event.message.is_named);
        if (!event.message.is_named) event.message.vector = rows_.emplace_back(own.vector);
        event.message.payload = own.payload;
        if (workspace_.payload() != nullptr) owed_[i].incoming.push_back(own.payload);
      }
      engine_.shard(index(engine_.layout().mailboxes[index(event.node)])).accept(event);
    }
  }
  coder_.queue().write(rows_, vectors_);
}

void Border::trade_payloads(coding::PayloadStream::Wave& wave) {
  coding::PayloadStream& stream = *workspace_.payload();
  std::vector<std::uint32_t> places;
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    places.clear();
    rows_.clear();
    for (std::uint32_t place = 0; place < owed_[i].outgoing.size(); ++place) {
      coding::PayloadId& payload = owed_[i].outgoing[place];
      if (payload != coding::PayloadId::none && stream.table()[payload].is_ready) {
        places.push_back(place);
        rows_.push_back(stream.table()[std::exchange(payload, coding::PayloadId::none)].buffer);
      }
      wave.leaves_work = wave.leaves_work || payload != coding::PayloadId::none;
    }
    wave.has_moved = wave.has_moved || !places.empty();
    host::Bytes& bytes = parcels_[i].outgoing;
    bytes.clear();
    host::pack(bytes, places);
    bytes.resize(bytes.size() + rows_.size() * stream.buffer_bytes());
    stream.backend().read(rows_, std::span(bytes).last(rows_.size() * stream.buffer_bytes()));
  }
  std::array<std::int64_t, 2> least{wave.has_moved ? 0 : 1, wave.leaves_work ? 0 : 1};
  exchange(least);
  wave = {least[0] == 0, least[1] == 0};
  for (std::size_t i = 0; i < parcels_.size(); ++i) {
    std::span<const std::uint8_t> rest(parcels_[i].incoming);
    host::unpack(rest, places);
    rows_.clear();
    for (const std::uint32_t place : places) {
      coding::PayloadTable::Payload& payload = stream.table()[owed_[i].incoming[place]];
      rows_.push_back(payload.buffer);
      payload.is_ready = true;
    }
    stream.backend().write(rows_, rest);
    if (!wave.leaves_work) owed_[i] = {};
  }
}

void Border::exchange(std::span<std::int64_t> least) {
  traffic_.messages += parcels_.size();
  for (const host::Cluster::Parcel& parcel : parcels_) traffic_.bytes += parcel.outgoing.size();
  cluster_.exchange(parcels_, least);
}

}  // namespace popnetcod::run
