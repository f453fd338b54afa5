#pragma once

#include <functional>

#include "apps/playback.hpp"

namespace popnetcod::apps {

/// Fetches a sequence of separate objects: independent draws, or a client's share of a trace.
class ObjectFetcher final : public Workload {
 public:
  struct Plan {
    std::uint64_t warm_up = 0;
    std::uint64_t requests = 0;  ///< After the warm-up.
    Duration play_time{};        ///< Of each object, which paces the requests as a player would. 0 is no pacing.
  };

  ObjectFetcher(const ndn::Catalogue& catalogue, Plan plan, Playback playback,
                std::function<std::uint32_t()> next_object)
      : catalogue_(catalogue), plan_(plan), playback_(playback), next_object_(std::move(next_object)) {}

  [[nodiscard]] std::optional<Instant> next_start(Instant now) const override {
    if (done_ == plan_.warm_up + plan_.requests) return std::nullopt;
    return playback_.room_for(plan_.play_time, now);
  }

  Request request(Instant /*now*/) override {
    const std::uint32_t object = next_object_();
    return {.object = catalogue_.object(object), .content = object, .warm_up = done_ < plan_.warm_up};
  }

  void on_complete(Download& download) override {
    ++done_;
    download.plays_at = download.end;
    if (is_paced()) playback_.add(download, plan_.play_time);
  }

  [[nodiscard]] Duration open_stall(Instant now) const override {
    return is_paced() ? playback_.stalled_for(now) : Duration::zero();
  }
  [[nodiscard]] std::uint64_t wanted() const override { return plan_.requests; }

 private:
  [[nodiscard]] bool is_paced() const { return plan_.play_time > Duration::zero(); }

  const ndn::Catalogue& catalogue_;
  Plan plan_;
  Playback playback_;
  std::function<std::uint32_t()> next_object_;
  std::uint64_t done_ = 0;
};

}  // namespace popnetcod::apps
