#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <cmath>

#include "base/portable_math.hpp"
#include "base/units.hpp"
#include "popnetcod/cache_policy.hpp"

namespace popnetcod::policy {

/// Follows the viewers behind a router's faces through their videos, and predicts what they will ask for.
/// Its unit of time is the pace: how long a viewer takes from one segment to the next.
class Audience {
 public:
  /// A place in a video.
  struct Place {
    std::uint32_t content;
    std::uint32_t segment;
    std::uint32_t representation;
    float part;  ///< Of the segment that lies before it.
  };

  explicit Audience(RouterView& router)
      : router_(router),
        habits_(router.downstream_faces()),
        takes_(router.downstream_faces()),
        pace_(2 * to_seconds(router.interest_lifetime())) {}

  [[nodiscard]] double pace() const { return pace_; }

  /// For every Interest.
  void count(const InterestArrival& interest) {
    Take& take = takes_[index(interest.face)];
    if (interest.is_new_request) {
      take.interests *= 1 - 1 / take_memory;
      take.packets = (1 - 1 / take_memory) * take.packets + static_cast<double>(router_.generation_size(interest.name));
    }
    ++take.interests;
  }

  /// For every request.
  void observe(const Place& place, Face face) {
    const Instant now = router_.now();
    if (videos_.size() >= prune_at_) forget_cold_videos();
    Video& video = videos_[place.content];
    std::erase_if(video.viewers, [&](const Viewer& viewer) { return paces_since(viewer.last_seen) > viewer_lifetime; });

    Viewer* predecessor = nullptr;
    for (Viewer& viewer : video.viewers) {
      if (viewer.face != face || viewer.place.segment > place.segment) continue;
      if (viewer.place.segment == place.segment) {
        if (viewer.place.representation != place.representation) continue;
        viewer = {place, face, viewer.segment_began, now};
        return;
      }
      if (viewer.place.segment + longest_skip >= place.segment &&
          (predecessor == nullptr || viewer.place.segment > predecessor->place.segment))
        predecessor = &viewer;
    }
    habits_[index(face)].count(place.representation, habit_memory);
    overall_.count(place.representation, 100);
    if (predecessor == nullptr) {
      video.starts = starts_of(video) + 1;
      video.last_start = now;
      return video.viewers.push_back({place, face, now, now});
    }
    switches_[rung(predecessor->place.representation)].count(place.representation, 100);
    const double took = to_seconds(now - predecessor->segment_began) / (place.segment - predecessor->place.segment);
    pace_ = std::max(1e-6, pace_ + (took - pace_) / 16);
    *predecessor = {place, face, now, now};
  }

  /// Requests a pace that the last packet there can expect to serve. `sample` is a name at that place, and `width` the
  /// part of the segment that is spoken of.
  double demand(const Place& place, float width, Slot sample) {
    const auto found = videos_.find(place.content);
    if (found == videos_.end()) return 0;
    double rate =
        0.2 * starts_of(found->second) / start_memory * overall_.chance(place.representation) / (1 + place.segment);
    const std::size_t rank = router_.rank(sample);
    const std::size_t k = router_.generation_size(sample);
    for (const Viewer& viewer : found->second.viewers) {
      if (viewer.place.segment > place.segment) continue;
      const std::uint32_t ahead = place.segment - viewer.place.segment;
      const double distance = static_cast<double>(ahead) + place.part - viewer.place.part;
      const double silence = paces_since(viewer.last_seen);
      if (distance < -width / 2 || silence > viewer_lifetime) continue;
      // A face gains nothing from packets that it was sent before.
      if (router_.unsent(sample, viewer.face) == 0 && (distance < width / 2 || (rank > 0 && rank < k))) continue;
      const double wait = 3 + std::max(distance, 0.0);
      rate += (k == 1 ? 1 : takes_[index(viewer.face)].reaches(share(rank, k))) *
              chance(viewer, place.representation, ahead) * 3 / ((1 + silence * silence) * wait * std::sqrt(wait));
    }
    return rate;
  }

 private:
  static constexpr std::uint32_t rungs = 16;
  static constexpr std::uint32_t longest_skip = 3;  // Stores downstream hide some of a viewer's segments.
  // In paces.
  static constexpr double viewer_lifetime = 3;
  static constexpr double start_memory = 30;
  // In requests.
  static constexpr double habit_memory = 8;
  static constexpr double take_memory = 50;

  /// A request is spread over several paths, so a face seldom takes a whole generation from one router.
  struct Take {
    double interests = 0;
    double packets = 0;  ///< In the generations that they were for.

    /// The chance that a request gets as far as this part of a generation.
    [[nodiscard]] double reaches(double part) const {
      const double beyond = part * packets / (1.5 * interests);
      return 1 / (1 + beyond * beyond * beyond * beyond);
    }
  };

  struct Viewer {
    Place place;
    Face face;
    Instant segment_began;
    Instant last_seen;
  };
  struct Video {
    std::vector<Viewer> viewers;
    double starts = 0;  ///< Requests that followed on from nothing, fading with time.
    Instant last_start{};
  };

  /// How often each representation was taken of late.
  struct Shares {
    std::array<float, rungs> counts{};
    float total = 0;

    void count(std::uint32_t representation, double memory) {
      const auto kept = static_cast<float>(1 - 1 / memory);
      for (float& count : counts) count *= kept;
      ++counts[rung(representation)];
      total = kept * total + 1;
    }
    [[nodiscard]] double chance(std::uint32_t representation, double prior = 0.3) const {
      return (counts[rung(representation)] + prior) / (total + 1);
    }
  };

  static std::size_t rung(std::uint32_t representation) { return std::min(representation, rungs - 1); }
  [[nodiscard]] double paces_since(Instant time) const { return to_seconds(router_.now() - time) / pace_; }
  [[nodiscard]] double starts_of(const Video& video) const {
    return video.starts * portable_exp(-paces_since(video.last_start) / start_memory);
  }

  /// The further ahead, the less the present representation says, and the more the face's habit.
  [[nodiscard]] double chance(const Viewer& viewer, std::uint32_t representation, std::uint32_t ahead) const {
    const bool is_same = viewer.place.representation == representation;
    if (ahead == 0) return is_same ? 1 : 0;
    const double trust = 9 / (9.0 + ahead);
    return trust * switches_[rung(viewer.place.representation)].chance(representation, is_same ? 0.8 : 0.1) +
           (1 - trust) * habits_[index(viewer.face)].chance(representation, overall_.chance(representation));
  }

  void forget_cold_videos() {
    boost::unordered::erase_if(videos_, [&](auto& entry) {
      return starts_of(entry.second) < 0.05 &&
             std::ranges::all_of(
                 entry.second.viewers,
                 [&](const Viewer& viewer) { return paces_since(viewer.last_seen) > viewer_lifetime; });
    });
    prune_at_ = 2 * videos_.size() + 1024;
  }

  RouterView& router_;
  boost::unordered_flat_map<std::uint32_t, Video> videos_;
  std::size_t prune_at_ = 0;
  std::vector<Shares> habits_;            ///< By face.
  std::vector<Take> takes_;               ///< By face.
  std::array<Shares, rungs> switches_{};  ///< By the representation before.
  Shares overall_;
  double pace_;  ///< Seconds.
};

}  // namespace popnetcod::policy
