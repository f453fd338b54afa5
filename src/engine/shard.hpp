#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "base/prefetch.hpp"
#include "engine/calendar.hpp"
#include "engine/link.hpp"

namespace popnetcod::engine {

template <class Message>
struct Event {
  Instant time;
  NodeId node;
  FaceId face;
  bool is_alarm;  ///< Carries nothing: it only makes the shard look at the node's alarm.
  Message message;
};

template <class Message>
struct alignas(64) Mailbox {
  std::vector<Event<Message>> events;
};

template <class Message>
class Shard;

enum class Stage : std::uint8_t { first, second, third };

/// What the engine runs. A node sees its events in the order of (time, alarm before message, face).
template <class Message>
class Node {
 public:
  enum class Next : bool { go_on, wait_for_batch };

  Node(Shard<Message>& shard, NodeId id) : shard_(shard), id_(id) {}
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  virtual ~Node() = default;

  virtual Next receive(FaceId face, const Message& message) = 0;
  /// Finishes a `receive` that waited, at the same simulated time, once the shard's batch has run.
  virtual void resume(FaceId face, const Message& message) = 0;
  virtual void wake() = 0;
  /// Asks for memory that `receive` will soon need. The stages come a turn apart, so each can follow the pointers that
  /// the one before asked for.
  virtual void prefetch(FaceId /*face*/, const Message& /*message*/, Stage /*stage*/) const {}

  [[nodiscard]] NodeId id() const { return id_; }

 protected:
  [[nodiscard]] Instant now() const { return shard_.now_; }

  /// A node has one alarm, and the earliest request wins. On waking, the node asks again for what is left.
  void wake_by(Instant time) { alarm_ = std::min(alarm_, time); }

  /// The message to fill in, at once; null if it will not arrive. One that is built elsewhere and copied costs a stall.
  Message* transmit(Link& link, std::size_t bytes) {
    const auto arrival = link.transmit(now(), bytes, shard_.limit_);
    if (!arrival) return nullptr;
    Event<Message>& event = shard_.post(link.far_end().mailbox, *arrival);
    event.node = link.far_end().node;
    event.face = link.far_end().face;
    return &event.message;
  }

 private:
  friend class Shard<Message>;

  Shard<Message>& shard_;
  NodeId id_;
  Instant alarm_ = never;
  Instant reminder_ = never;  ///< An alarm event that is in the calendar. It is never after the alarm.
};

/// A set of nodes that one thread runs at a time. No packet crosses a link within a step, so the nodes of a
/// step are independent: each runs until it waits for the batch, the batch runs, and they go on.
template <class Message>
class alignas(64) Shard {
 public:
  using Event = engine::Event<Message>;

  /// `places` maps every node to its position in its own shard.
  Shard(MailboxId own, Duration step, Instant limit, std::span<const std::uint32_t> places)
      : own_(own), step_(step), limit_(limit), places_(places), calendar_(step) {}

  /// submit() returns false if the batch is still running. collect() then waits for it, if a node needs it.
  void set_batch(std::function<bool()> submit, std::function<void()> collect = {}) {
    submit_ = std::move(submit);
    collect_ = std::move(collect);
  }

  /// In the order of `places`.
  void add(Node<Message>& node) {
    nodes_.push_back(&node);
    cursors_.push_back(0);
    remind(node);
  }

  /// Begins the window that ends at `end`.
  void open(Instant end, std::span<Mailbox<Message>> outbox) {
    window_end_ = end;
    outbox_ = outbox;
    earliest_posted_ = never;
  }

  /// Runs the window's steps. Returns false if it has stopped for a batch that is still running, and must be called
  /// again.
  [[gnu::flatten]] bool proceed() {
    if (!waiting_.empty()) collect_();
    for (;;) {
      if (!waiting_.empty()) {
        resume_turns();
      } else {
        next_step_ = calendar_.next_step();
        if (next_step_ >= window_end_) return true;
        begin_step(next_step_);
      }
      if (!submit_() && !waiting_.empty()) return false;
    }
  }

  /// Ends the window that began at `start`. Returns the earliest time at which anything it holds or has sent is due.
  Instant close(Instant start) {
    calendar_.skip_to(start);
    return std::min(next_step_, earliest_posted_);
  }

  void accept(const Event& event) { calendar_.add(event); }

  [[nodiscard]] std::uint64_t delivered() const { return delivered_; }
  [[nodiscard]] Instant last_delivery() const { return last_delivery_; }

 private:
  friend class Node<Message>;

  /// One node's events of this step: a range of `order_`.
  struct Turn {
    Node<Message>* node;
    std::uint32_t place;
    std::uint32_t next;
    std::uint32_t end;
  };

  Event& post(MailboxId mailbox, Instant time) {
    if (mailbox == own_) return calendar_.add_at(time);
    earliest_posted_ = std::min(earliest_posted_, time);
    Event& event = outbox_[index(mailbox)].events.emplace_back();
    event.time = time;
    return event;
  }

  void begin_step(Instant start) {
    step_end_ = std::min(start + step_, limit_);
    deal_turns(calendar_.take(start));

    for (std::size_t i = 0; i < turns_.size(); ++i) {
      prefetch_after(i);
      if (!advance(turns_[i])) waiting_.push_back(&turns_[i]);
    }
  }

  /// A node has a few events a step, and has left the cache since its last.
  void prefetch_after(std::size_t current) const {
    const std::span<const Turn> later = std::span(turns_).subspan(current + 1);
    const auto prefetch = [&](const Turn& turn, Stage stage) {
      for (std::uint32_t i = turn.next; i < turn.end; ++i)
        turn.node->prefetch(order_[i]->face, order_[i]->message, stage);
    };
    if (later.size() > 3) prefetch_bytes(later[3].node, 14 * cache_line);
    if (later.size() > 2) prefetch(later[2], Stage::first);
    if (later.size() > 1) prefetch(later[1], Stage::second);
    if (!later.empty()) prefetch(later[0], Stage::third);
  }

  void resume_turns() {
    std::erase_if(waiting_, [this](Turn* turn) {
      const Event& event = *order_[turn->next++];
      now_ = event.time;
      turn->node->resume(event.face, event.message);
      return advance(*turn);
    });
  }

  /// A counting sort by node; each node's few events are then sorted by time.
  void deal_turns(std::span<const std::span<const Event>> pieces) {
    turns_.clear();
    if (pieces.size() == 1 && pieces[0].size() == 1) {
      const std::uint32_t place = places_[index(pieces[0][0].node)];
      turns_.push_back({nodes_[place], place, 0, 1});
      return order_.assign(1, pieces[0].data());
    }
    for (const std::span<const Event> piece : pieces) {
      for (const Event& event : piece) {
        const std::uint32_t place = places_[index(event.node)];
        if (cursors_[place]++ == 0) turns_.push_back({nodes_[place], place, 0, 0});
      }
    }
    std::uint32_t offset = 0;
    for (Turn& turn : turns_) {
      turn.next = offset;
      offset += std::exchange(cursors_[turn.place], offset);
      turn.end = offset;
    }
    order_.resize(offset);
    for (const std::span<const Event> piece : pieces)
      for (const Event& event : piece) order_[cursors_[places_[index(event.node)]]++] = &event;
    for (const Turn& turn : turns_) {
      cursors_[turn.place] = 0;
      if (turn.end - turn.next < 2) continue;
      std::sort(order_.begin() + turn.next, order_.begin() + turn.end, [](const Event* left, const Event* right) {
        return left->time != right->time ? left->time < right->time : left->face < right->face;
      });
    }
  }

  /// Returns false if the node waits for the batch.
  bool advance(Turn& turn) {
    Node<Message>& node = *turn.node;
    for (; turn.next < turn.end; ++turn.next) {
      const Event& event = *order_[turn.next];
      if (event.is_alarm) continue;
      ring_alarms(node, event.time);
      now_ = event.time;
      last_delivery_ = std::max(last_delivery_, now_);
      ++delivered_;
      if (node.receive(event.face, event.message) == Node<Message>::Next::wait_for_batch) return false;
    }
    ring_alarms(node, step_end_ - Duration(1));
    remind(node);
    return true;
  }

  void remind(Node<Message>& node) {
    if (node.reminder_ < step_end_) node.reminder_ = never;
    if (node.alarm_ >= std::min(node.reminder_, limit_)) return;
    node.reminder_ = node.alarm_;
    calendar_.add({node.alarm_, node.id_, {}, true, {}});
  }

  void ring_alarms(Node<Message>& node, Instant until) {
    while (node.alarm_ <= until) {
      now_ = std::exchange(node.alarm_, never);
      node.wake();
    }
  }

  MailboxId own_;
  Duration step_;
  Instant limit_;
  Instant now_{};
  Instant step_end_{};
  Instant window_end_{};
  Instant next_step_{};
  Instant earliest_posted_ = never;
  Instant last_delivery_{};
  std::uint64_t delivered_ = 0;
  std::span<const std::uint32_t> places_;
  std::span<Mailbox<Message>> outbox_;
  std::function<bool()> submit_ = [] { return true; };
  std::function<void()> collect_;
  std::vector<Node<Message>*> nodes_;
  std::vector<std::uint32_t> cursors_;
  std::vector<Turn> turns_;
  std::vector<Turn*> waiting_;  ///< For the batch.
  std::vector<const Event*> order_;
  Calendar<Event> calendar_;
};

}  // namespace popnetcod::engine
