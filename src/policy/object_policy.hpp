#pragma once

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <set>

#include "policy/slot_map.hpp"

namespace popnetcod::policy {

/// An object, or a segment in one representation: what a client asks for at one go.
struct ObjectId {
  std::uint32_t content = 0;
  std::uint32_t segment = 0;
  std::uint32_t representation = 0;

  static ObjectId of(const NameParts& parts) { return {parts.content, parts.segment, parts.representation}; }
  friend auto operator<=>(const ObjectId&, const ObjectId&) = default;
  friend std::size_t hash_value(const ObjectId& id) {
    return (std::size_t{id.content} << 32U) + (std::size_t{id.segment} << 8U) + id.representation;
  }
};

template <class T>
using ByObject = boost::unordered_flat_map<ObjectId, T>;

/// Counts the requests for an object, each of which asks for all its generations.
struct RequestCount {
  std::uint64_t begun = 0;
  std::uint32_t generations_left = 0;

  /// For an Interest that is a new request for its name. Returns whether it begins one for the object.
  bool add(const RouterView& router, Slot name) {
    const bool begins = generations_left == 0;
    generations_left = (begins ? router.extent(name).generation : generations_left) - 1;
    begun += begins ? 1 : 0;
    return begins;
  }
};

/// For policies that think in objects. The stored one with the lowest score gives up packets, from its end.
class ObjectPolicy : public CachePolicy {
 public:
  explicit ObjectPolicy(RouterView& router) : router_(router) {}

  std::optional<Victim> choose_victim() override {
    return Victim{stored_.at(ranking_.begin()->second).names.back().second};
  }

  void after_store(Slot name) override {
    const NameParts parts = router_.parts(name);
    const auto [found, is_new] = stored_.try_emplace(ObjectId::of(parts));
    Stored& object = found->second;
    if (is_new) ranking_.emplace(object.score = score(found->first), found->first);
    const std::pair entry(parts.generation, name);
    if (router_.rank(name) == 1) object.names.insert(std::ranges::upper_bound(object.names, entry), entry);
    ++object.packets;
    used_ += packet_weight(router_, name);
  }

  void after_evict(Slot name) override {
    const auto found = stored_.find(ranking_.begin()->second);
    if (router_.rank(name) == 0) found->second.names.pop_back();
    used_ -= packet_weight(router_, name);
    if (--found->second.packets > 0) return;
    stored_.erase(found);
    ranking_.erase(ranking_.begin());
  }

  /// Asks for the object's score again, if it is stored.
  void rescore(const ObjectId& id) {
    const auto found = stored_.find(id);
    if (found == stored_.end()) return;
    auto entry = ranking_.extract({found->second.score, id});
    entry.value().first = found->second.score = score(id);
    ranking_.insert(std::move(entry));
  }

 protected:
  virtual double score(const ObjectId& id) = 0;

  [[nodiscard]] ObjectId object_of(Slot name) const { return ObjectId::of(router_.parts(name)); }
  [[nodiscard]] std::size_t stored_objects() const { return stored_.size(); }
  [[nodiscard]] std::size_t packets_of(const ObjectId& id) const {
    const auto found = stored_.find(id);
    return found == stored_.end() ? 0 : found->second.packets;
  }
  /// Whether there is room, or the object scores above the lowest.
  bool deserves_room(Slot name) {
    const ObjectId id = object_of(name);
    return has_room_for(name) || (id != ranking_.begin()->second && score(id) > lowest_score());
  }
  [[nodiscard]] bool has_room_for(Slot name) const {
    return packet_weight(router_, name) <= router_.capacity() - used_;
  }
  [[nodiscard]] double lowest_score() const { return ranking_.begin()->first; }
  void rescore_all() {
    for (const auto& entry : stored_) rescore(entry.first);
  }

  RouterView& router_;

 private:
  struct Stored {
    std::vector<std::pair<std::uint32_t, Slot>> names;  ///< By generation.
    std::size_t packets = 0;
    double score = 0;
  };

  ByObject<Stored> stored_;
  std::set<std::pair<double, ObjectId>> ranking_;
  std::size_t used_ = 0;  ///< Of the capacity.
};

}  // namespace popnetcod::policy
