#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/ring.hpp"
#include "engine/link.hpp"
#include "ndn/name_table.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// The PIT: for each name, the Interests pending from each downstream face and outstanding on each next hop.
/// Any packet of a name answers any Interest for it, so a face's Interests are settled oldest first.
class Pit {
 public:
  /// One face's Interests for one name: a list through `records_`.
  struct Queue {
    std::uint32_t count = 0;
    std::uint32_t oldest = 0;
    std::uint32_t newest = 0;
  };

  Pit(NameTable& names, std::size_t faces) : names_(names), faces_(faces) {}

  /// By face. Empty if the name has no entry. Valid until the next add().
  [[nodiscard]] std::span<const Queue> queues(Slot slot) const {
    return has_entry(slot) ? std::span(queues_).subspan(entry_of_[index(slot)] * faces_, faces_)
                           : std::span<const Queue>{};
  }

  /// The Interest last forwarded for a name that has an entry.
  Packet& last_forwarded(Slot slot) { return entries_[entry_of_[index(slot)]].last_forwarded; }

  /// Expiry times must not decrease from call to call.
  void add(Slot slot, engine::FaceId face, Instant expiry) {
    if (!has_entry(slot)) open_entry(slot);
    const std::uint32_t entry = entry_of_[index(slot)];
    Queue& queue = queues_[entry * faces_ + index(face)];
    const std::uint32_t record = records_.push({expiry, slot, 0, face, true});
    (queue.count++ == 0 ? queue.oldest : records_[queue.newest].next) = record;
    queue.newest = record;
    ++entries_[entry].interests;
    ++size_;
  }

  /// Removes the face's oldest Interest. Returns false if it has none.
  bool settle(Slot slot, engine::FaceId face) {
    if (!has_entry(slot)) return false;
    const std::uint32_t entry = entry_of_[index(slot)];
    Queue& queue = queues_[entry * faces_ + index(face)];
    if (queue.count == 0) return false;
    --queue.count;
    --size_;
    Record& record = records_[queue.oldest];
    record.open = false;
    queue.oldest = record.next;
    while (!records_.empty() && !records_.front().open) records_.pop();
    if (--entries_[entry].interests == 0) {
      free_.push_back(std::exchange(entry_of_[index(slot)], none));
      names_.release(slot);
    }
    return true;
  }

  [[nodiscard]] Instant next_expiry() const { return records_.empty() ? never : records_.front().expiry; }

  /// Removes the Interest that next_expiry() speaks of, and returns its face.
  engine::FaceId expire_oldest() {
    const Record record = records_.front();
    settle(record.slot, record.face);
    return record.face;
  }

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Record {
    Instant expiry;
    Slot slot;
    std::uint32_t next;
    engine::FaceId face;
    bool open;
  };

  struct Entry {
    Packet last_forwarded;
    std::uint32_t interests = 0;
  };

  [[nodiscard]] bool has_entry(Slot slot) const {
    return index(slot) < entry_of_.size() && entry_of_[index(slot)] != none;
  }

  void open_entry(Slot slot) {
    if (index(slot) >= entry_of_.size()) entry_of_.resize(index(slot) + 1, none);
    if (free_.empty()) {
      free_.push_back(static_cast<std::uint32_t>(entries_.size()));
      entries_.emplace_back();
      queues_.resize(entries_.size() * faces_);
    }
    entry_of_[index(slot)] = free_.back();
    free_.pop_back();
    names_.hold(slot);
  }

  NameTable& names_;
  std::size_t faces_;
  std::size_t size_ = 0;
  Ring<Record> records_;  ///< In order of expiry. The front is always open.
  std::vector<std::uint32_t> entry_of_;
  std::vector<Entry> entries_;
  std::vector<Queue> queues_;
  std::vector<std::uint32_t> free_;
};

}  // namespace popnetcod::ndn
