#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "base/units.hpp"

namespace popnetcod::engine {

/// One step's events, in the order of (node, time, face). Nodes of a kind have neighbouring places, so the same code
/// runs for long stretches.
template <class Event>
class Agenda {
 public:
  /// One node's events: a range of the agenda.
  struct Turn {
    std::uint32_t place;
    std::uint32_t next;
    std::uint32_t end;
  };

  /// `places` maps every node to its position in its own shard.
  explicit Agenda(std::span<const std::uint32_t> places) : places_(places) {}

  void add_place() {
    if (cursors_.size() % 64 == 0) has_events_.push_back(0);
    cursors_.push_back(0);
  }

  const Event& operator[](std::size_t i) const { return *order_[i]; }
  [[nodiscard]] std::span<const Event* const> events_of(const Turn& turn) const {
    return {order_.data() + turn.next, order_.data() + turn.end};
  }
  std::span<Turn> turns() { return turns_; }

  /// A counting sort by node; each node's few events are then sorted by time. They must outlast the step.
  void deal(std::span<const std::span<const Event>> pieces) {
    turns_.clear();
    if (pieces.size() == 1 && pieces[0].size() == 1) {
      turns_.push_back({place_of(pieces[0][0]), 0, 1});
      return order_.assign(1, pieces[0].data());
    }
    for (const std::span<const Event> piece : pieces) {
      for (const Event& event : piece) {
        const std::uint32_t place = place_of(event);
        ++cursors_[place];
        has_events_[place / 64] |= std::uint64_t{1} << (place % 64);
      }
    }
    order_.resize(mark_out_turns());
    for (const std::span<const Event> piece : pieces)
      for (const Event& event : piece) order_[cursors_[place_of(event)]++] = &event;
    for (const Turn& turn : turns_) cursors_[turn.place] = 0;
    sort_within_turns();
  }

 private:
  [[nodiscard]] std::uint32_t place_of(const Event& event) const { return places_[index(event.node)]; }

  /// Turns each count into the start of its range. Returns their sum.
  std::uint32_t mark_out_turns() {
    std::uint32_t end = 0;
    for (std::uint32_t first = 0; std::uint64_t& bits : has_events_) {
      for (; bits != 0; bits &= bits - 1) {
        const std::uint32_t place = first + static_cast<std::uint32_t>(std::countr_zero(bits));
        const std::uint32_t start = end;
        end += std::exchange(cursors_[place], start);
        turns_.push_back({place, start, end});
      }
      first += 64;
    }
    return end;
  }

  void sort_within_turns() {
    for (const Turn& turn : turns_) {
      if (turn.end - turn.next < 2) continue;
      std::sort(order_.begin() + turn.next, order_.begin() + turn.end, [](const Event* left, const Event* right) {
        return left->time != right->time ? left->time < right->time : left->face < right->face;
      });
    }
  }

  std::span<const std::uint32_t> places_;
  std::vector<std::uint32_t> cursors_;     ///< By place; 0 between deals.
  std::vector<std::uint64_t> has_events_;  ///< A bit for each place.
  std::vector<Turn> turns_;
  std::vector<const Event*> order_;
};

}  // namespace popnetcod::engine
