#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "base/face_table.hpp"
#include "base/ring.hpp"
#include "ndn/content_store.hpp"
#include "ndn/packet.hpp"

namespace popnetcod::ndn {

/// The PIT: for each name, the Interests pending from each downstream face and outstanding on each upstream one.
/// Of a face's Interests that a packet can answer, it settles the oldest.
class Pit {
 public:
  /// A face can have Interests of both kinds, for different contents or after a change of routes.
  enum class Side : bool { pending, outstanding };

  /// One face's Interests of one side for one name: a list through `records_`.
  struct Queue {
    std::uint32_t count = 0;
    std::uint32_t oldest = 0;
    std::uint32_t newest = 0;
  };

  /// What it takes to send an Interest once more.
  struct Forwarded {
    Forwarded() = default;
    explicit Forwarded(const Packet& interest)
        : tag(interest.tag),
          sent_tag(interest.tag),
          request(interest.request),
          trail(interest.trail),
          cache_flag(interest.cache_flag),
          follows_timeout(interest.follows_timeout),
          is_copied(interest.is_copied),
          warm_up(interest.warm_up) {}

    [[nodiscard]] Packet interest() const {
      return {.tag = tag,
              .request = request,
              .trail = trail,
              .cache_flag = cache_flag,
              .follows_timeout = follows_timeout,
              .is_copied = is_copied,
              .warm_up = warm_up};
    }

    double tag = 0;  ///< As the strategy first saw it.
    double sent_tag = 0;
    RequestId request{};
    Trail trail{};
    bool cache_flag = false;
    bool follows_timeout = false;
    bool is_copied = false;
    bool warm_up = false;
  };

  /// One Interest.
  struct Record {
    Instant expiry;
    Slot slot;
    std::uint32_t next;
    Label label;
    Face face;
    Side side;
    bool open;
    std::uint8_t note;  ///< The protocol's own.
  };

  static constexpr auto any = [](const Record& /*record*/) { return true; };
  static constexpr auto with(Label label) {
    return [label](const Record& record) { return record.label == label; };
  }

  struct alignas(cache_line) Entry {
    Forwarded last_forwarded;
    Instant forwarded_at{};
    std::uint32_t pending = 0;
    std::uint32_t outstanding = 0;
    std::uint32_t copies = 0;  ///< Of the outstanding, those that only double another.
    Face came_from{};          ///< The last one forwarded.
    std::uint8_t retries = 0;  ///< Since it had none outstanding.

    /// How many packets the outstanding Interests can be expected to bring.
    [[nodiscard]] std::size_t covered() const { return outstanding - copies; }
  };

  static_assert(sizeof(Entry) == cache_line);

  struct Expired {
    content::NameId name;
    Face face;
    Side side;
  };

  Pit(NameTable& names, std::size_t downstream_faces, std::size_t first_upstream, std::size_t faces)
      : names_(names),
        downstream_(downstream_faces),
        shift_(downstream_faces - first_upstream),
        outstanding_on_(faces),
        queues_(faces + shift_) {}

  /// Null if the name has none. Like the queues, valid until the next add().
  Entry* entry(Slot slot) { return has_entry(slot) ? &entries_[names_[slot].pit_entry] : nullptr; }

  // For a name that has an entry.
  [[nodiscard]] Queue pending(Slot slot, Face face) const { return queues_.get(names_[slot].pit_entry, index(face)); }
  [[nodiscard]] Queue outstanding(Slot slot, Face face) const {
    return queues_.get(names_[slot].pit_entry, shift_ + index(face));
  }
  /// The faces that have Interests pending, in order; none if the name has no entry. Valid until the next call.
  std::span<const Face> asking(Slot slot) {
    if (!has_entry(slot)) return {};
    std::size_t count = 0;
    queues_.for_each(names_[slot].pit_entry, 0, downstream_, [&](std::size_t face, const Queue& queue) {
      asking_[count] = id_at<Face>(face);
      count += queue.count > 0 ? 1 : 0;  // A branch would often be mispredicted.
    });
    return std::span(asking_).first(count);
  }
  [[nodiscard]] std::size_t most_pending(Slot slot) {
    std::uint32_t most = 0;
    for (const Face face : asking(slot)) most = std::max(most, pending(slot, face).count);
    return most;
  }
  Record& oldest(const Queue& queue) { return records_[queue.oldest]; }
  Record& newest(const Queue& queue) { return records_[queue.newest]; }
  /// The oldest that passes the test, or null.
  template <class Test>
  const Record* find(const Queue& queue, Test test) {
    for (std::uint32_t left = queue.count, at = queue.oldest; left > 0; --left, at = records_[at].next) {
      if (test(records_[at])) return &records_[at];
    }
    return nullptr;
  }
  /// On any face.
  template <class Test>
  bool has_outstanding(Slot slot, Test test) {
    bool has = false;
    queues_.for_each(names_[slot].pit_entry, downstream_, queues_.faces(),
                     [&](std::size_t /*face*/, const Queue& queue) { has = has || find(queue, test) != nullptr; });
    return has;
  }

  void prefetch(Slot slot) const {
    if (!has_entry(slot)) return;
    prefetch_bytes(&entries_[names_[slot].pit_entry]);
    queues_.prefetch(names_[slot].pit_entry);
  }

  /// The oldest, which Data most likely answers, and the newest.
  void prefetch_records() const {
    if (records_.empty()) return;
    prefetch_bytes(&records_.front(), 3 * cache_line);
    prefetch_bytes(&records_.nth(records_.size() - 1), 2 * cache_line);
  }

  /// Expiry times must not decrease from call to call.
  Entry& add(Slot slot, Face face, Side side, Instant expiry, Label label) {
    if (!has_entry(slot)) open_entry(slot);
    Queue& queue = queue_of(slot, face, side);
    const std::uint32_t record = records_.extend();
    records_[record] = {expiry, slot, 0, label, face, side, true, 0};
    (queue.count++ == 0 ? queue.oldest : records_[queue.newest].next) = record;
    queue.newest = record;
    Entry& own = entries_[names_[slot].pit_entry];
    ++(side == Side::pending ? own.pending : own.outstanding);
    ++(side == Side::pending ? pending_ : outstanding_on_[index(face)]);
    return own;
  }

  /// Removes the face's oldest Interest that passes the test, and returns its label. Nothing if there is none.
  template <class Test = decltype(any)>
  std::optional<Label> settle(Slot slot, Face face, Side side, Test test = any) {
    if (!has_entry(slot)) return std::nullopt;
    Queue& queue = queue_of(slot, face, side);
    std::uint32_t* link = &queue.oldest;
    std::uint32_t before = 0;
    std::uint32_t left = queue.count;
    for (; left > 0 && !test(records_[*link]); --left) link = &records_[before = *link].next;
    if (left == 0) return std::nullopt;
    if (left == 1) queue.newest = before;
    --queue.count;
    Record& record = records_[*link];
    const Label label = record.label;
    record.open = false;
    *link = record.next;
    while (!records_.empty() && !records_.front().open) records_.pop();
    Entry& own = entries_[names_[slot].pit_entry];
    --(side == Side::pending ? own.pending : own.outstanding);
    --(side == Side::pending ? pending_ : outstanding_on_[index(face)]);
    own.copies = std::min(own.copies, own.outstanding);
    if (own.pending + own.outstanding == 0) {
      queues_.trim(names_[slot].pit_entry);
      free_.push_back(std::exchange(names_[slot].pit_entry, NameState::no_entry));
      names_.release(slot);
    }
    return label;
  }

  /// Removes an outstanding Interest that brought nothing. If it had a copy, that takes its place.
  template <class Test = decltype(any)>
  std::optional<Label> settle_in_vain(Slot slot, Face face, Test test = any) {
    Entry* const own = entry(slot);
    if (own != nullptr && own->copies > 0 && find(outstanding(slot, face), test) != nullptr) --own->copies;
    return settle(slot, face, Side::outstanding, test);
  }

  /// Removes one outstanding Interest from each face.
  void settle_each_outstanding(Slot slot) {
    for (std::size_t face = downstream_ - shift_; face < outstanding_on_.size(); ++face)
      settle(slot, id_at<Face>(face), Side::outstanding);
  }

  [[nodiscard]] Instant next_expiry() const { return records_.empty() ? never : records_.front().expiry; }

  /// Removes the Interest that next_expiry() speaks of.
  Expired expire_oldest() {
    const Record record = records_.front();
    const content::NameId name = names_.name(record.slot);
    record.side == Side::pending ? settle(record.slot, record.face, Side::pending)
                                 : settle_in_vain(record.slot, record.face);
    return {name, record.face, record.side};
  }

  [[nodiscard]] std::size_t pending() const { return pending_; }
  [[nodiscard]] std::size_t size() const {
    return std::accumulate(outstanding_on_.begin(), outstanding_on_.end(), std::size_t{pending_});
  }
  /// For all names.
  [[nodiscard]] std::uint32_t outstanding_on(Face face) const { return outstanding_on_[index(face)]; }

 private:
  [[nodiscard]] bool has_entry(Slot slot) const { return names_[slot].pit_entry != NameState::no_entry; }

  Queue& queue_of(Slot slot, Face face, Side side) {
    return queues_.at(names_[slot].pit_entry, (side == Side::pending ? 0 : shift_) + index(face));
  }

  void open_entry(Slot slot) {
    if (free_.empty()) {
      free_.push_back(static_cast<std::uint32_t>(entries_.size()));
      entries_.emplace_back();
      queues_.grow_to(entries_.size());
    }
    names_[slot].pit_entry = free_.back();
    free_.pop_back();
    names_.hold(slot);
  }

  NameTable& names_;
  std::size_t downstream_;
  std::size_t shift_;  ///< From an upstream face to its queue, past the pending ones.
  std::uint32_t pending_ = 0;
  std::vector<std::uint32_t> outstanding_on_;
  Ring<Record> records_;  ///< In order of expiry. The front is always open.
  std::vector<Entry> entries_;
  FaceTable<Queue> queues_;
  std::vector<Face> asking_ = std::vector<Face>(downstream_ + 1);
  std::vector<std::uint32_t> free_;
};

}  // namespace popnetcod::ndn
