// Video is watched in order, so a router will next be asked for what lies just ahead of the viewers that it has seen:
// the Audience says how soon. Other demand has no order, and is left to the Committee.
#include "policy/audience.hpp"
#include "policy/committee.hpp"

namespace popnetcod::policy {
namespace {

class Lookahead final : public CachePolicy {
 public:
  explicit Lookahead(RouterView& router) : router_(router), audience_(router), committee_(router) {}

  void on_interest(const InterestArrival& interest) override {
    if (!is_video(interest.name)) return interest.is_new_request ? committee_.requested(interest.name) : void();
    audience_.count(interest);
    if (interest.is_new_request) audience_.observe(place_of(interest.name), interest.face);
  }

  bool should_store(const DataArrival& data) override {
    if (packet_weight(router_, data.name) <= router_.capacity() - used_) return true;
    if (ranking_.empty()) return is_video(data.name) || committee_.prefers(data.name);
    if (++offers_ >= stretches_.size() && to_seconds(router_.now() - ranked_at_) >= period * audience_.pace())
      rank_stretches();
    if (!is_video(data.name) || !committee_.is_empty()) return true;
    return worth(stretch_of(data.name), data.name, 1) > ranking_.front().first;
  }

  std::optional<Victim> choose_victim() override {
    const Slot object = committee_.is_empty() ? no_slot : committee_.victim();
    if (ranking_.empty() || (object != no_slot && committee_.rate(object) * audience_.pace() < ranking_.front().first))
      return evict(object, 1);
    const Slot name = stretches_.at(ranking_.front().second).names.back();
    return evict(name, std::min(router_.rank(name), bite_of(name)));
  }

  void after_store(Slot name) override {
    used_ += packet_weight(router_, name);
    if (router_.rank(name) > 1) return;
    if (!is_video(name)) return committee_.entered(name);
    Stretch& stretch = stretch_of(name);
    stretch.names.push_back(name);
    if (stretch.names.size() == 1) enrol(key_of(name), stretch);
  }

  void after_evict(Slot name) override {
    if (!is_video(name)) return router_.rank(name) == 0 ? committee_.left(name) : void();
    std::ranges::pop_heap(ranking_, std::greater<>());
    const Key key = ranking_.back().second;
    ranking_.pop_back();
    Stretch& stretch = stretches_.at(key);
    if (router_.rank(name) == 0) stretch.names.pop_back();
    if (!stretch.names.empty()) enrol(key, stretch, bite_of(name));
  }

 private:
  using Key = std::pair<std::uint64_t, std::uint64_t>;
  static constexpr std::size_t stretch_packets = 100;
  static constexpr double period = 0.05;  // Paces, between rankings.
  static constexpr std::size_t packets_a_forecast = 6;

  /// Neighbouring generations of a segment that are judged together: one, or many of a single packet each.
  struct Stretch {
    Audience::Place place;
    float width;

    double worth = 0;
    std::size_t changed = packets_a_forecast;  ///< Since then.
    std::vector<Slot> names{};                 ///< Those stored.
  };

  /// Each Interest asks this, so the answer is kept for as long as the slot keeps its name.
  bool is_video(Slot name) {
    auto& [number, answer] = kinds_[name];
    if (const std::uint32_t own = router_.number(name); std::exchange(number, own) != own)
      answer = router_.extent(name).segment > 1;
    return answer;
  }
  [[nodiscard]] std::uint32_t names_a_stretch(Slot name) const {
    return static_cast<std::uint32_t>(std::max<std::size_t>(1, stretch_packets / router_.generation_size(name)));
  }
  /// The packets that one eviction takes.
  [[nodiscard]] std::size_t bite_of(Slot name) const { return 1 + router_.generation_size(name) / 16; }

  [[nodiscard]] Key key_of(Slot name) const {
    const NameParts parts = router_.parts(name);
    return {std::uint64_t{parts.content} << 32U | parts.segment,
            std::uint64_t{parts.representation} << 32U | (parts.generation - parts.generation % names_a_stretch(name))};
  }
  [[nodiscard]] Audience::Place place_of(Slot name) const {
    const NameParts parts = router_.parts(name);
    const std::uint32_t first = parts.generation - parts.generation % names_a_stretch(name);
    return {parts.content, parts.segment, parts.representation,
            static_cast<float>(share(first, router_.extent(name).generation))};
  }

  Stretch& stretch_of(Slot name) {
    const Key key = key_of(name);
    if (const auto found = stretches_.find(key); found != stretches_.end()) return found->second;
    const auto width = static_cast<float>(share(names_a_stretch(name), router_.extent(name).generation));
    const Audience::Place place = place_of(name);
    return stretches_[key] = {place, width};
  }

  /// Of a stretch in which about this many packets have changed.
  double worth(Stretch& stretch, Slot name, std::size_t changed) {
    stretch.changed += changed;
    if (stretch.changed < packets_a_forecast) return stretch.worth;
    stretch.changed = 0;
    return stretch.worth = audience_.demand(stretch.place, stretch.width, name);
  }

  void enrol(const Key& key, Stretch& stretch, std::size_t changed = packets_a_forecast) {
    ranking_.emplace_back(worth(stretch, stretch.names.back(), changed), key);
    std::ranges::push_heap(ranking_, std::greater<>());
  }

  void rank_stretches() {
    ranked_at_ = router_.now();
    offers_ = 0;
    ranking_.clear();
    boost::unordered::erase_if(stretches_, [](const auto& entry) { return entry.second.names.empty(); });
    for (auto& [key, stretch] : stretches_) enrol(key, stretch);
  }

  Victim evict(Slot name, std::size_t packets) {
    used_ -= packets * packet_weight(router_, name);
    return {name, packets};
  }

  RouterView& router_;
  SlotMap<std::pair<std::optional<std::uint32_t>, bool>> kinds_;
  Audience audience_;
  Committee committee_;
  std::size_t used_ = 0;  ///< Of the capacity.

  boost::unordered_flat_map<Key, Stretch> stretches_;
  std::vector<std::pair<double, Key>> ranking_;  ///< A heap of those stored. Ties go by key, never by hash order.
  Instant ranked_at_{};
  std::size_t offers_ = 0;  ///< Since then. They pay for the next ranking.
};

}  // namespace

PolicyInfo lookahead() {
  return {.name = "lookahead",
          .summary = "keep what lies ahead of the viewers, and else what the best rule of late would keep",
          .make = make_part<Lookahead>};
}

}  // namespace popnetcod::policy
