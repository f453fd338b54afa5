#include "report/ndnsim_tracers.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/run_tables.hpp"

namespace popnetcod::report {

using measure::FaceCounters;
using measure::FlowCounters;
using measure::Snapshot;

namespace {

FlowCounters operator-(const FlowCounters& a, const FlowCounters& b) {
  return {a.interests - b.interests, a.data - b.data,           a.data_bytes - b.data_bytes,
          a.satisfied - b.satisfied, a.timed_out - b.timed_out, a.nacks - b.nacks};
}

}  // namespace

NdnsimTracers::NdnsimTracers(const std::filesystem::path& folder, const plan::Plan& plan)
    : plan_(plan),
      rates_(folder / "l3-rate-trace.txt"),
      stores_(folder / "cs-trace.txt"),
      delays_(folder / "app-delays-trace.txt"),
      players_(folder / "dash-player-trace.txt") {
  delays_.write("Time\tNode\tAppId\tSeqNo\tType\tDelayS\tDelayUS\tRetxCount\tHopCount\n");
  rates_.write("Time\tNode\tFaceId\tFaceDescr\tType\tPackets\tKilobytes\tPacketRaw\tKilobytesRaw\n");
  stores_.write("Time\tNode\tType\tPackets\t\n");
  players_.write(
      "Time\tNode\tSegmentNumber\tSegmentRepID\tSegmentExperiencedBitrate(bit/"
      "s)\tBufferLevel(s)\tStallingTime(msec)\tSegmentDepIds\n");
}

void NdnsimTracers::add(const Snapshot& before, const Snapshot& now) {
  add_rates(before, now);
  for (const workload::Answer& answer : now.answers) add_delay(answer);
  for (std::size_t i = 0; i < now.nodes.size(); ++i) {
    if (plan_.network.nodes[i].role != scenario::Role::router) continue;
    const measure::NodeCounters old = before.nodes.empty() ? measure::NodeCounters{} : before.nodes[i].counters;
    const std::uint64_t hits = now.nodes[i].counters.store_hits - old.store_hits;
    stores_.write(fmt::format("{0}\t{1}\tCacheHits\t{2}\n{0}\t{1}\tCacheMisses\t{3}\n",
                              to_seconds(now.time.time_since_epoch()), plan_.network.nodes[i].name, hits,
                              now.nodes[i].counters.interests - old.interests - hits));
  }
}

/// The application is the class of clients, and the sequence number the name's within its content.
void NdnsimTracers::add_delay(const workload::Answer& answer) {
  const std::string start = fmt::format(
      "{}\t{}\t{}\t{}", to_seconds(answer.time.time_since_epoch()), plan_.network.nodes[index(answer.client)].name,
      answer.demand, index(answer.name) - plan_.directory.prefix_of(answer.name).catalogue->shape().first_name);
  for (const auto& [type, asked, attempts] :
       {std::tuple{"LastDelay", answer.last_asked, 1}, {"FullDelay", answer.first_asked, answer.attempts}}) {
    const Duration delay = answer.time - asked;
    delays_.write(fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", start, type, to_seconds(delay), share(delay.count(), 1000),
                              attempts, answer.hops));
  }
}

void NdnsimTracers::add_rates(const Snapshot& before, const Snapshot& now) {
  constexpr std::size_t first_link_face = 256;
  const double seconds = to_seconds(now.time - before.time);
  FlowCounters of_node;
  row_ = 0;
  for (std::size_t i = 0; i < now.faces.size(); ++i) {
    const measure::FaceRecord& face = now.faces[i];
    const scenario::Network::Node& node = plan_.network.nodes[index(face.node)];
    const FaceCounters old = before.faces.empty() ? FaceCounters{} : before.faces[i].counters;
    const FlowCounters in = face.counters.in - old.in;
    const FlowCounters out = face.counters.out - old.out;
    const std::string node_start = fmt::format("{}\t{}\t", to_seconds(now.time.time_since_epoch()), node.name);
    const std::string start = fmt::format("{}{}\tnetDeviceFace://", node_start, first_link_face + face.face);
    write_rate(start, "InInterests", in.interests, in.interests * plan_.protocol.interest_size, seconds);
    write_rate(start, "OutInterests", out.interests, out.interests * plan_.protocol.interest_size, seconds);
    write_rate(start, "InData", in.data, in.data_bytes, seconds);
    write_rate(start, "OutData", out.data, out.data_bytes, seconds);
    write_rate(start, "InNacks", in.nacks, in.nacks * plan_.protocol.interest_size, seconds);
    write_rate(start, "OutNacks", out.nacks, out.nacks * plan_.protocol.interest_size, seconds);
    write_rate(start, "InSatisfiedInterests", in.satisfied, 0, seconds);
    write_rate(start, "InTimedOutInterests", in.timed_out, 0, seconds);
    write_rate(start, "OutSatisfiedInterests", out.satisfied, 0, seconds);
    write_rate(start, "OutTimedOutInterests", out.timed_out, 0, seconds);

    const FlowCounters& own = node.role == scenario::Role::client ? out : in;
    of_node.satisfied += own.satisfied;
    of_node.timed_out += own.timed_out;
    if (face.face + 1 < node.faces.size()) continue;
    write_rate(node_start + "-1\tall", "SatisfiedInterests", std::exchange(of_node.satisfied, 0), 0, seconds);
    write_rate(node_start + "-1\tall", "TimedOutInterests", std::exchange(of_node.timed_out, 0), 0, seconds);
  }
}

void NdnsimTracers::write_rate(const std::string& start, std::string_view type, std::uint64_t packets,
                               std::uint64_t bytes, double seconds) {
  if (row_ == smoothed_.size()) smoothed_.emplace_back();
  auto& [packet_rate, kilobyte_rate] = smoothed_[row_++];
  const double kilobytes = static_cast<double>(bytes) / 1024;
  packet_rate = 0.8 * static_cast<double>(packets) / seconds + 0.2 * packet_rate;
  kilobyte_rate = 0.8 * kilobytes / seconds + 0.2 * kilobyte_rate;
  rates_.write(
      fmt::format("{}\t{}\t{:.6g}\t{:.6g}\t{}\t{:.9g}\n", start, type, packet_rate, kilobyte_rate, packets, kilobytes));
}

void NdnsimTracers::commit(std::span<const workload::Download> downloads) {
  std::vector<std::pair<Instant, std::string>> rows;
  for (std::size_t i = 0; i < downloads.size(); ++i) {
    const workload::Download& download = downloads[i];
    Duration buffered{};
    for (std::size_t later = i + 1;
         later < downloads.size() && downloads[later].client == download.client &&
         downloads[later].demand == download.demand && downloads[later].end <= download.plays_at;
         ++later)
      buffered += downloads[later].length;
    const std::string representation = representation_of(plan_, download);
    rows.emplace_back(
        download.plays_at,
        fmt::format("{}\t{}\t{}\t{}\t{:.0f}\t{}\t{:.0f}\t\n", to_seconds(download.plays_at.time_since_epoch()),
                    plan_.network.nodes[index(download.client)].name, download.number,
                    representation.empty() ? "0" : representation, download.wire_rate(),
                    buffered / std::chrono::seconds(1), 1000 * to_seconds(download.stall)));
  }
  std::ranges::sort(rows);
  for (const auto& [time, row] : rows) players_.write(row);
  for (AtomicFile* file : {&rates_, &stores_, &delays_, &players_}) file->commit();
}

}  // namespace popnetcod::report
