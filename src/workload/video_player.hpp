#pragma once

#include <memory>
#include <span>

#include "popnetcod/adaptation_rule.hpp"
#include "workload/playback.hpp"

namespace popnetcod::workload {

/// Watches one video from start to end. A segment that fails is skipped.
class VideoPlayer final : public Workload {
 public:
  VideoPlayer(const content::Catalogue& catalogue, std::uint32_t video, std::span<const Duration> segments,
              Playback playback, std::unique_ptr<AdaptationRule> adaptation, Instant stop = never)
      : catalogue_(catalogue),
        video_(video),
        segments_(segments),
        playback_(playback),
        adaptation_(std::move(adaptation)),
        stop_(stop) {}

  std::optional<Instant> next_start(Instant now) override {
    if (segment_ == segments_.size()) return std::nullopt;
    const Instant start = playback_.room_for(segments_[segment_], now);
    return start < stop_ ? std::optional(start) : std::nullopt;
  }

  Request request(Instant now) override {
    const std::size_t choice = adaptation_->choose(playback_.buffered(now));
    if (choice >= catalogue_.shape().representations)
      throw std::logic_error("the adaptation rule chose representation " + std::to_string(choice) +
                             ", but the highest is " + std::to_string(catalogue_.shape().representations - 1));
    const auto representation = static_cast<std::uint32_t>(choice);
    return {.object = catalogue_.object(video_, segment_++, representation),
            .content = video_,
            .representation = representation,
            .is_video = true};
  }

  void on_complete(Download& download) override {
    adaptation_->on_segment(download.wire_rate());
    playback_.add(download, segments_[segment_ - 1]);
  }

  [[nodiscard]] Duration open_stall(Instant now) const override { return playback_.stalled_for(now); }
  [[nodiscard]] bool plays() const override { return true; }
  [[nodiscard]] std::uint64_t wanted() const override { return stop_ == never ? segments_.size() : 0; }

 private:
  const content::Catalogue& catalogue_;
  std::uint32_t video_;
  std::uint32_t segment_ = 0;
  std::span<const Duration> segments_;
  Playback playback_;
  std::unique_ptr<AdaptationRule> adaptation_;
  Instant stop_;
};

}  // namespace popnetcod::workload
