#pragma once

#include <array>
#include <vector>

#include "base/histogram.hpp"
#include "workload/workload.hpp"

namespace popnetcod::workload {

/// What one client has got, without the warm-up.
struct ClientTotals {
  std::uint64_t wanted = 0;
  std::uint64_t started = 0;
  std::uint64_t completed = 0;
  std::uint64_t failed = 0;
  std::uint64_t shed = 0;  ///< Of the failed, those never sent, since too many were open.
  std::uint64_t hits = 0;
  double bytes = 0;  ///< Of the completed requests.
  double hit_bytes = 0;
  std::uint64_t switches = 0;
  std::uint64_t wire_bytes = 0;
  std::uint64_t answers = 0;
  std::uint64_t surplus = 0;    ///< Data packets whose Interests had timed out.
  std::uint64_t abandoned = 0;  ///< At their class's stop.
  std::uint32_t players = 0;    ///< Its workloads that play what they fetch,
  std::uint32_t playing = 0;    ///< and those of them that have begun.
  bool adapts = false;          ///< Its congestion control has left the scenario's window or time-out.
  Instant busy_until{};         ///< The time limit, if it has requests open or to come.
  bool has_asked = false;
  double throughput = 0;   ///< Bit/s.
  double goodput_sum = 0;  ///< Bit/s, over the downloads that crossed a link.
  std::uint64_t goodputs = 0;
  double delay_seconds = 0;
  Duration timed_out{};             ///< The part of that for which Interests waited in vain.
  Duration open_time{};             ///< With a request open.
  Duration silent_until_timeout{};  ///< The part of that in which nothing came, until a time-out.
  Duration download_time{};
  Duration startup_delay{};
  Duration stall{};
};

/// A packet that a client was waiting for, and got.
struct Answer {
  Instant time;
  Instant first_asked;
  Instant last_asked;
  NodeId client;
  std::uint32_t demand;
  content::NameId name;
  std::uint16_t attempts;
  std::uint16_t hops;
};

/// What the clients of one shard add to together. All of it is whole numbers, which add up in any order.
struct Tally {
  /// Of one class of clients. Aligned, or it would share a cache line with the next shard's.
  struct alignas(64) Demand {
    std::uint64_t started = 0;
    std::uint64_t completed = 0;
    std::uint64_t answers = 0;
    WideSum delay;
    static constexpr double parts_of_a_bit = 1024;
    WideSum throughput;  ///< Those parts a second, over the clients that have had a request open.
    std::uint64_t clients = 0;
  };

  Histogram delay;  ///< Nanoseconds from the first Interest for a packet to its answer.
  Histogram hops;
  Histogram download_time;  ///< Nanoseconds, of the completed requests.
  std::vector<std::uint64_t> by_representation;
  std::vector<Demand> by_demand;
  std::uint64_t ended = 0;  ///< Requests, with the warm-up.
  bool keep_downloads = false;
  bool keep_answers = false;
  std::vector<Download> downloads;
  std::vector<Answer> answers;  ///< Since they were last taken.

  std::array<Histogram*, 3> histograms() { return {&delay, &hops, &download_time}; }

  /// Every count, but for the histograms' buckets.
  std::vector<std::uint64_t*> counts() {
    std::vector all{&ended};
    for (Histogram* own : histograms()) all.insert(all.end(), {&own->count, &own->sum.high, &own->sum.low});
    for (std::uint64_t& count : by_representation) all.push_back(&count);
    for (Demand& own : by_demand)
      all.insert(all.end(), {&own.started, &own.completed, &own.answers, &own.delay.high, &own.delay.low,
                             &own.throughput.high, &own.throughput.low, &own.clients});
    return all;
  }

  /// Both must be of the same scenario.
  void merge(Tally other) {
    const std::vector<std::uint64_t*> others = other.counts();
    for (std::size_t i = 0; std::uint64_t* count : counts()) *count += *others[i++];
    for (std::size_t i = 0; Histogram * own : histograms()) own->add_buckets(*other.histograms()[i++]);
    downloads.insert(downloads.end(), other.downloads.begin(), other.downloads.end());
  }
};

}  // namespace popnetcod::workload
