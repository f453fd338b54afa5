#pragma once

#include <deque>

#include "engine/engine.hpp"
#include "measure/record.hpp"
#include "ndn/client.hpp"
#include "plan/plan.hpp"

namespace popnetcod::run {

/// The routers, sources and clients of this process, placed in the engine's shards.
class Nodes {
 public:
  struct Detail {
    bool downloads = false;
    bool tracers = false;  ///< Counters for each face, and every answer.
  };

  Nodes(const plan::Plan& plan, engine::Engine<ndn::Packet>& engine, coding::Workspace& workspace, Detail detail);

  [[nodiscard]] measure::Snapshot snapshot(Instant time) const;
  [[nodiscard]] workload::Tally tally(Instant now) const;
  /// Requests, with the warm-up.
  [[nodiscard]] std::uint64_t ended() const;
  /// The latest time limit of a class that has requests open or to come; 0 if none has.
  [[nodiscard]] Instant busy_until() const;
  [[nodiscard]] std::vector<measure::LinkRecord> links(Instant time) const;
  [[nodiscard]] std::vector<measure::FlowRecord> flows() const;
  /// Those since the last call, each client's in order.
  std::vector<workload::Answer> take_answers();
  /// After a fence of the back end.
  void recycle();
  [[nodiscard]] std::uint64_t digest();
  [[nodiscard]] std::size_t clients() const { return clients_.size(); }

 private:
  struct alignas(64) ShardState {
    explicit ShardState(coding::Workspace& workspace) : coder(workspace) {}

    coding::Coder coder;
    ndn::HopChoice hop_choice;
    workload::Tally tally;
  };

  std::deque<ShardState> shards_;
  std::vector<std::unique_ptr<ndn::Node>> nodes_;
  const plan::Plan& plan_;
  std::vector<const ndn::Client*> clients_;
};

}  // namespace popnetcod::run
