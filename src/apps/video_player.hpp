#pragma once

#include <memory>
#include <span>

#include "apps/adaptation.hpp"
#include "apps/playback.hpp"

namespace popnetcod::apps {

/// Watches one video from start to end.
class VideoPlayer final : public Workload {
 public:
  VideoPlayer(const ndn::Catalogue& catalogue, std::uint32_t video, std::span<const Duration> segments,
              Playback playback, std::unique_ptr<Adaptation> adaptation)
      : catalogue_(catalogue),
        video_(video),
        segments_(segments),
        playback_(playback),
        adaptation_(std::move(adaptation)) {}

  [[nodiscard]] std::optional<Instant> next_start(Instant now) const override {
    if (segment_ == segments_.size()) return std::nullopt;
    return playback_.room_for(segments_[segment_], now);
  }

  Request request(Instant now) override {
    const auto representation = static_cast<std::uint32_t>(adaptation_->choose(playback_.buffered(now)));
    return {.object = catalogue_.object(video_, segment_, representation),
            .content = video_,
            .representation = representation};
  }

  void on_complete(Download& download) override {
    adaptation_->on_segment(download.wire_rate());
    playback_.add(download, segments_[segment_++]);
  }

  [[nodiscard]] Duration open_stall(Instant now) const override { return playback_.stalled_for(now); }
  [[nodiscard]] std::uint64_t wanted() const override { return segments_.size(); }

 private:
  const ndn::Catalogue& catalogue_;
  std::uint32_t video_;
  std::uint32_t segment_ = 0;
  std::span<const Duration> segments_;
  Playback playback_;
  std::unique_ptr<Adaptation> adaptation_;
};

}  // namespace popnetcod::apps
