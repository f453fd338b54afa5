#pragma once

#include <algorithm>

#include "workload/workload.hpp"

namespace popnetcod::workload {

/// A player's buffer. Playback starts with the first segment, and stalls whenever the buffer is empty.
class Playback {
 public:
  /// `start` is when the viewer asks for the first segment.
  Playback(Instant start, Duration limit) : runs_dry_(start), start_(start), limit_(limit) {}

  [[nodiscard]] Duration buffered(Instant now) const { return std::max(runs_dry_ - now, Duration::zero()); }
  [[nodiscard]] Duration stalled_for(Instant now) const { return std::max(now - runs_dry_, Duration::zero()); }

  /// The first moment from `now` on at which a segment of this length fits.
  [[nodiscard]] Instant room_for(Duration length, Instant now) const {
    return std::max({now, start_, runs_dry_ + length - limit_});
  }

  void add(Download& download, Duration length) {
    download.stall = stalled_for(download.end);
    download.plays_at = runs_dry_ + download.stall;
    download.length = length;
    runs_dry_ = download.plays_at + length;
  }

 private:
  Instant runs_dry_;
  Instant start_;
  Duration limit_;
};

}  // namespace popnetcod::workload
