#pragma once

#include <functional>

#include "workload/playback.hpp"

namespace popnetcod::workload {

/// Asks for a sequence of separate objects: independent draws, a count upward, or a client's share of a trace.
class ObjectRequests final : public Workload {
 public:
  static constexpr std::uint64_t endless = UINT64_MAX;

  struct Quota {
    std::uint64_t warm_up = 0;
    std::uint64_t requests = 0;  ///< With the warm-up.
    Duration play_time{};        ///< Of each object, which paces the requests as a player would. 0 is no pacing.
    Instant stop = never;

    [[nodiscard]] std::uint64_t wanted() const { return requests == endless || stop != never ? 0 : requests - warm_up; }
  };

  struct Next {
    std::uint32_t object;
    Instant earliest{};
    Instant due = never;
  };

  ObjectRequests(const content::Catalogue& catalogue, Quota quota, Playback playback, std::function<Next()> draw)
      : catalogue_(catalogue), quota_(quota), playback_(playback), draw_(std::move(draw)) {}

  std::optional<Instant> next_start(Instant now) override {
    if (started_ == quota_.requests) return std::nullopt;
    if (!next_) next_ = draw_();
    const Instant start = std::max(next_->earliest + late_, playback_.room_for(quota_.play_time, now));
    return start < quota_.stop ? std::optional(start) : std::nullopt;
  }

  Request request(Instant /*now*/) override {
    const Next next = std::exchange(next_, std::nullopt).value_or(Next{});
    return {.object = catalogue_.object(next.object),
            .due = next.due,
            .bytes = catalogue_.exact_bytes().empty() ? 0 : catalogue_.exact_bytes()[next.object],
            .content = next.object,
            .warm_up = started_++ < quota_.warm_up};
  }

  void postpone(Duration by) override { late_ += by; }

  void on_complete(Download& download) override {
    download.plays_at = download.end;
    if (plays()) playback_.add(download, quota_.play_time);
  }

  [[nodiscard]] Duration open_stall(Instant now) const override {
    return plays() ? playback_.stalled_for(now) : Duration::zero();
  }
  [[nodiscard]] bool plays() const override { return quota_.play_time > Duration::zero(); }
  [[nodiscard]] std::uint64_t wanted() const override { return quota_.wanted(); }

 private:
  const content::Catalogue& catalogue_;
  Quota quota_;
  Playback playback_;
  std::function<Next()> draw_;
  std::optional<Next> next_;
  std::uint64_t started_ = 0;
  Duration late_{};
};

}  // namespace popnetcod::workload
