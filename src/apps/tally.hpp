#pragma once

#include <vector>

#include "apps/workload.hpp"
#include "base/histogram.hpp"

namespace popnetcod::apps {

/// What one client has got, without the warm-up.
struct ClientTotals {
  std::uint64_t wanted = 0;
  std::uint64_t completed = 0;
  std::uint64_t hits = 0;
  std::uint64_t switches = 0;
  std::uint64_t wire_bytes = 0;
  std::uint64_t answers = 0;
  std::uint64_t surplus = 0;  ///< Data packets beyond those awaited, which a time-out brought about.
  double goodput_sum = 0;     ///< Bit/s, over downloads.
  Duration download_time{};
  Duration round_trip_sum{};
  Duration startup_delay{};
  Duration stall{};
};

/// What the clients of one shard add to together. All of it is whole numbers, which add up in any order.
struct Tally {
  Histogram delay;  ///< Nanoseconds from the first Interest for a packet to its answer.
  Histogram hops;
  std::vector<std::uint64_t> by_representation;
  std::uint64_t completed = 0;  ///< With the warm-up.
  bool keep_downloads = false;
  std::vector<Download> downloads;

  void merge(const Tally& other) {
    delay.merge(other.delay);
    hops.merge(other.hops);
    by_representation.resize(other.by_representation.size());
    for (std::size_t i = 0; i < by_representation.size(); ++i) by_representation[i] += other.by_representation[i];
    completed += other.completed;
    downloads.insert(downloads.end(), other.downloads.begin(), other.downloads.end());
  }
};

}  // namespace popnetcod::apps
