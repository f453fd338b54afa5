#pragma once

#include <string>
#include <vector>

#include "kernels/backend.hpp"
#include "ndn/counters.hpp"
#include "net/link.hpp"
#include "workload/tally.hpp"

namespace popnetcod::measure {

using ndn::FaceCounters;
using ndn::FlowCounters;
using ndn::NodeCounters;

/// What one node has counted so far.
struct NodeRecord {
  NodeId node{};
  ndn::NodeCounters counters{};
  workload::ClientTotals client{};
  // Over the links on which it sends.
  net::LinkCounters links{};
  Duration downstream_busy{};
  Duration busiest_link{};
  std::uint64_t inner_deliveries = 0;  ///< Over the links that those leave out.
  std::uint64_t open_interests = 0;
};

struct FaceRecord {
  NodeId node{};
  std::uint32_t face = 0;
  ndn::FaceCounters counters{};
};

/// One direction of a link.
struct LinkRecord {
  std::uint32_t link = 0;
  NodeId sender{};
  net::LinkCounters counters{};
  std::uint64_t queued = 0;
};

/// One class of demand at one client.
struct FlowRecord {
  std::uint32_t demand = 0;
  std::uint64_t useful_bytes = 0;
  std::uint64_t window = 0;  ///< Over its faces; 0 unless it is a closed class with a request open.
};

/// The counters at one moment, in the order of nodes and faces.
struct Snapshot {
  Instant time{};
  std::vector<NodeRecord> nodes;
  std::vector<FaceRecord> faces;
  std::vector<LinkRecord> links;          ///< This and the next only in a run that is observed.
  std::vector<FlowRecord> flows;          ///< In any order.
  std::vector<workload::Answer> answers;  ///< Since the last one, by time and client.
};

/// All that a run leaves. It is whole only in the root process.
struct Record {
  Snapshot end{};  ///< At the last delivery, or at the time limit.
  workload::Tally tally;
  std::uint64_t digest = 0;
  std::uint64_t delivered = 0;
  std::uint64_t verified_generations = 0;

  std::string backend;
  std::size_t threads = 1;
  std::size_t ranks = 1;
  double wall_seconds = 0;
  std::uint64_t peak_memory = 0;
  std::uint64_t windows = 0;
  std::uint64_t idle_waits = 0;
  std::uint64_t border_packets = 0;
  std::uint64_t border_messages = 0;
  std::uint64_t border_bytes = 0;
  kernels::DeviceTraffic device;
};

}  // namespace popnetcod::measure
