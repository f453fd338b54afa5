// Video is watched in order, so a router will next be asked for what lies just ahead of the viewers it has
// seen. Requests that follow on from nothing are unordered demand, which their frequency predicts instead.
// Both give a rate of requests for each stored object; the object with the lowest gives up its packets.
#include <algorithm>
#include <array>
#include <boost/unordered/unordered_flat_map.hpp>

#include "base/portable_math.hpp"
#include "policy/builtin.hpp"
#include "policy/slot_map.hpp"

namespace popnetcod::policy {
namespace {

using namespace std::chrono_literals;

// Chosen on seed 101 of the presets `paper` and `zipf`. Results are flat around them.
constexpr Duration viewer_lifetime = 5s;
constexpr Duration viewer_half_life = 2s;  // The silence after which a viewer counts half.
constexpr double popularity_memory = 60;   // Seconds.
constexpr double switch_mixing = 0.2;      // How fast, by the segment, a viewer's representation ceases to predict.
constexpr double least_use = 0.02;         // Of packets that a face has had already.
constexpr Duration ranking_period = 100ms;
constexpr std::uint32_t longest_skip = 3;  // Stores downstream hide some of a viewer's segments.

/// Someone behind a face who is fetching a segment, or has lately.
struct Viewer {
  Face face;
  std::uint32_t segment;
  std::uint32_t representation;
  Instant last_seen;
};

struct Content {
  std::vector<Viewer> viewers;
  double fresh_starts = 0;  ///< Requests that followed on from nothing, fading with time.
  Instant faded_until{};

  double popularity(Instant now) {
    if (now - faded_until > 1s)
      fresh_starts *= portable_exp(-to_seconds(now - std::exchange(faded_until, now)) / popularity_memory);
    return fresh_starts / popularity_memory;
  }
};

/// Learns which representation a viewer takes next.
class Switches {
 public:
  void count(std::uint32_t from, std::uint32_t to) {
    for (Row* row : {&rows_[rung(from)], &overall_}) {
      ++row->counts[rung(to)];
      ++row->total;
    }
  }

  [[nodiscard]] double overall(std::uint32_t to) const {
    return (overall_.counts[rung(to)] + 1) / (overall_.total + 1);
  }

  /// The further ahead, the less the present representation says.
  [[nodiscard]] double chance(std::uint32_t from, std::uint32_t to, std::uint32_t segments_ahead) const {
    const Row& row = rows_[rung(from)];
    const double next = (row.counts[rung(to)] + (from == to ? 1 : 0.1)) / (row.total + 1);
    const double trust = 1 / (1 + switch_mixing * (segments_ahead - 1));
    return trust * next + (1 - trust) * overall(to);
  }

 private:
  static constexpr std::uint32_t rungs = 16;
  static std::size_t rung(std::uint32_t representation) { return std::min(representation, rungs - 1); }

  struct Row {
    std::array<double, rungs> counts{};
    double total = 0;
  };

  std::array<Row, rungs> rows_{};
  Row overall_;
};

class Lookahead final : public CachePolicy {
 public:
  explicit Lookahead(RouterView& router) : router_(router), last_names_(router.downstream_faces()) {}

  void on_interest(const InterestArrival& interest) override {
    // Most Interests repeat their face's last, and say nothing new.
    const Instant now = router_.now();
    auto& [last_name, last_time] = last_names_[index(interest.face)];
    if (last_name == interest.name && now < last_time + ranking_period && router_.rank(interest.name) > 0) return;
    last_name = interest.name;
    last_time = now;
    observe(router_.parts(interest.name), interest.face, now);
  }

  bool should_store(const DataArrival& /*data*/) override { return true; }

  std::optional<Victim> choose_victim() override {
    ++evictions_since_ranking_;
    const bool stale = router_.now() >= ranked_at_ + ranking_period && evictions_since_ranking_ >= objects_.size();
    if (ranking_.empty() || stale) rank_objects();
    return Victim{objects_.at(ranking_.back().second).names.back()};
  }

  void after_store(Slot name) override {
    if (router_.rank(name) > 1) return;
    const NameParts parts = router_.parts(name);
    StoredObject& object = objects_[{parts.content, std::uint64_t{parts.segment} << 32U | parts.representation}];
    object.parts = parts;
    object.names.push_back(name);
  }

  void after_evict(Slot name) override {
    if (router_.rank(name) > 0) return;
    const Key key = ranking_.back().second;
    std::vector<Slot>& names = objects_.at(key).names;
    names.pop_back();
    if (!names.empty()) return;
    objects_.erase(key);
    ranking_.pop_back();
  }

 private:
  using Key = std::pair<std::uint32_t, std::uint64_t>;

  /// The stored generations of one segment in one representation.
  struct StoredObject {
    NameParts parts;
    std::vector<Slot> names;
  };

  void observe(const NameParts& parts, Face face, Instant now) {
    if (contents_.size() >= prune_at_) forget_cold_contents(now);
    Content& content = contents_[parts.content];
    std::erase_if(content.viewers, [&](const Viewer& viewer) { return viewer.last_seen + viewer_lifetime < now; });
    const Viewer seen{face, parts.segment, parts.representation, now};
    Viewer* predecessor = nullptr;
    for (Viewer& viewer : content.viewers) {
      if (viewer.face != face || viewer.segment > parts.segment) continue;
      if (viewer.segment == parts.segment) {
        if (viewer.representation != parts.representation) continue;
        viewer = seen;
        return;
      }
      if (viewer.segment + longest_skip >= parts.segment &&
          (predecessor == nullptr || viewer.segment > predecessor->segment))
        predecessor = &viewer;
    }
    if (predecessor != nullptr) {
      switches_.count(predecessor->representation, parts.representation);
      *predecessor = seen;
    } else {
      content.popularity(now);
      ++content.fresh_starts;
      content.viewers.push_back(seen);
    }
  }

  /// Requests a second that the object can expect to serve.
  double demand(const StoredObject& object, Instant now) {
    const auto found = contents_.find(object.parts.content);
    if (found == contents_.end()) return 0;
    const NameParts& parts = object.parts;
    double rate = found->second.popularity(now) * switches_.overall(parts.representation) / (1 + parts.segment);
    const Slot sample = object.names.back();
    const auto rank = static_cast<double>(router_.rank(sample));
    const bool complete = router_.rank(sample) == router_.generation_size(sample);
    for (const Viewer& viewer : found->second.viewers) {
      if (viewer.segment > parts.segment || viewer.last_seen + viewer_lifetime < now) continue;
      const std::uint32_t ahead = parts.segment - viewer.segment;
      // A face gains nothing from packets that it was sent before.
      const double use = complete && ahead > 0
                             ? 1
                             : std::max(static_cast<double>(router_.unsent(sample, viewer.face)) / rank, least_use);
      const double age = to_seconds(now - viewer.last_seen) / to_seconds(viewer_half_life);
      const double same = viewer.representation == parts.representation ? 1 : 0;
      const double chance = ahead == 0 ? same : switches_.chance(viewer.representation, parts.representation, ahead);
      rate += use * chance / ((1 + age * age) * (0.5 + ahead));
    }
    return rate;
  }

  void rank_objects() {
    ranked_at_ = router_.now();
    evictions_since_ranking_ = 0;
    ranking_.clear();
    for (const auto& [key, object] : objects_) ranking_.emplace_back(demand(object, ranked_at_), key);
    std::ranges::sort(ranking_, std::greater<>());
  }

  void forget_cold_contents(Instant now) {
    boost::unordered::erase_if(contents_, [&](auto& entry) {
      Content& content = entry.second;
      const bool watched = std::ranges::any_of(
          content.viewers, [&](const Viewer& viewer) { return viewer.last_seen + viewer_lifetime >= now; });
      return !watched && content.popularity(now) * popularity_memory < 0.05;
    });
    prune_at_ = 2 * contents_.size() + 1024;
  }

  RouterView& router_;
  std::vector<std::pair<Slot, Instant>> last_names_;
  boost::unordered_flat_map<std::uint32_t, Content> contents_;
  std::size_t prune_at_ = 0;
  Switches switches_;

  boost::unordered_flat_map<Key, StoredObject> objects_;
  std::vector<std::pair<double, Key>> ranking_;  ///< The least wanted last. Ties go by key, never by hash order.
  Instant ranked_at_{};
  std::size_t evictions_since_ranking_ = 0;
};

}  // namespace

PolicyInfo lookahead() {
  return {.name = "lookahead",
          .summary = "store every packet; evict what the viewers seen so far are least likely to ask for",
          .make = [](RouterView& router, const PolicyParameters&) { return std::make_unique<Lookahead>(router); }};
}

}  // namespace popnetcod::policy
