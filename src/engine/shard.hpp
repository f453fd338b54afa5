#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "base/prefetch.hpp"
#include "engine/agenda.hpp"
#include "engine/calendar.hpp"
#include "engine/far_end.hpp"

namespace popnetcod::engine {

template <class Message>
struct Event {
  Instant time;
  NodeId node;
  Face face;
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

/// How a shard goes through a step. No result depends on it.
struct Pace {
  /// The batch runs once this many nodes wait for it. With few, they and their rows are still in the cache after it.
  std::size_t most_waiting = SIZE_MAX;
  bool prefetches = false;  ///< It costs about a tenth of the time, which only large tables repay.
};

/// What the engine runs. A node sees its events in the order of (time, alarm before message, face).
template <class Message>
class Node {
 public:
  enum class Next : bool { go_on, wait_for_batch };

  Node(Shard<Message>& shard, NodeId id) : shard_(shard), id_(id) {}
  Node(const Node&) = delete;
  Node& operator=(const Node&) = delete;
  virtual ~Node() = default;

  virtual Next receive(Face face, const Message& message) = 0;
  /// Goes on with a `receive` that waited, at the same simulated time, once the shard's batch has run.
  virtual Next resume(Face face, const Message& message) = 0;
  virtual void wake() = 0;
  /// Asks for memory that `receive` will soon need. The stages come a turn apart, so each can follow the pointers that
  /// the one before asked for.
  virtual void prefetch(Face /*face*/, const Message& /*message*/, Stage /*stage*/) const {}

  [[nodiscard]] NodeId id() const { return id_; }

 protected:
  [[nodiscard]] Instant now() const { return shard_.now_; }

  /// A node has one alarm, and the earliest request wins. On waking, the node asks again for what is left.
  void wake_by(Instant time) { alarm_ = std::min(alarm_, time); }

  /// Like wake_by(), but while another node of the shard runs. The time must lie beyond the step.
  void remind_at(Instant time) {
    wake_by(time);
    if (time < shard_.limit_) shard_.calendar_.add({time, id_, {}, true, {}});
  }

  [[nodiscard]] Instant time_limit() const { return shard_.limit_; }

  /// The message to fill in, at once. One that is built elsewhere and copied costs a stall.
  Message& post(const FarEnd& to, Instant arrival) {
    Event<Message>& event = shard_.post(to.mailbox, arrival);
    event.node = to.node;
    event.face = to.face;
    return event.message;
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
  Shard(MailboxId own, Duration step, Instant limit, std::span<const std::uint32_t> places, Pace pace)
      : own_(own), step_(step), limit_(limit), pace_(pace), agenda_(places), calendar_(step) {}

  /// submit() returns false if the batch is still running. collect() then waits for it, if a node needs it.
  void set_batch(std::function<bool()> submit, std::function<void()> collect = {}) {
    submit_ = std::move(submit);
    collect_ = std::move(collect);
  }

  /// In the order of `places`.
  void add(Node<Message>& node) {
    nodes_.push_back(&node);
    agenda_.add_place();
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
      } else if (unbegun_.empty()) {
        next_step_ = calendar_.next_step();
        if (next_step_ >= window_end_) return true;
        begin_step(next_step_);
      }
      begin_turns();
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

  using Turn = typename Agenda<Event>::Turn;

  Event& post(MailboxId mailbox, Instant time) {
    if (mailbox == own_) return calendar_.add_at(time);
    earliest_posted_ = std::min(earliest_posted_, time);
    Event& event = outbox_[index(mailbox)].events.emplace_back();
    event.time = time;
    return event;
  }

  void begin_step(Instant start) {
    step_end_ = std::min(start + step_, limit_);
    agenda_.deal(calendar_.take(start));
    unbegun_ = agenda_.turns();
  }

  void begin_turns() {
    for (; !unbegun_.empty() && waiting_.size() < pace_.most_waiting; unbegun_ = unbegun_.subspan(1)) {
      if (pace_.prefetches) prefetch_for(unbegun_.subspan(1));
      if (!advance(unbegun_.front())) waiting_.push_back(&unbegun_.front());
    }
  }

  /// A node has a few events a step, and has left the cache since its last.
  void prefetch_for(std::span<const Turn> later) const {
    const auto prefetch = [this](const Turn& turn, Stage stage) {
      const Node<Message>& node = *nodes_[turn.place];
      for (const Event* event : agenda_.events_of(turn)) node.prefetch(event->face, event->message, stage);
    };
    if (later.size() > 3) prefetch_lines<14>(nodes_[later[3].place]);
    if (later.size() > 2) prefetch(later[2], Stage::first);
    if (later.size() > 1) prefetch(later[1], Stage::second);
    if (!later.empty()) prefetch(later[0], Stage::third);
  }

  void resume_turns() {
    std::erase_if(waiting_, [this](Turn* turn) {
      const Event& event = agenda_[turn->next];
      now_ = event.time;
      if (nodes_[turn->place]->resume(event.face, event.message) == Node<Message>::Next::wait_for_batch) return false;
      ++turn->next;
      return advance(*turn);
    });
  }

  /// Returns false if the node waits for the batch.
  bool advance(Turn& turn) {
    Node<Message>& node = *nodes_[turn.place];
    for (; turn.next < turn.end; ++turn.next) {
      const Event& event = agenda_[turn.next];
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
  Pace pace_;
  Instant now_{};
  Instant step_end_{};
  Instant window_end_{};
  Instant next_step_{};
  Instant earliest_posted_ = never;
  Instant last_delivery_{};
  std::uint64_t delivered_ = 0;
  std::span<Mailbox<Message>> outbox_;
  std::function<bool()> submit_ = [] { return true; };
  std::function<void()> collect_;
  std::vector<Node<Message>*> nodes_;
  Agenda<Event> agenda_;
  std::span<Turn> unbegun_;
  std::vector<Turn*> waiting_;  ///< For the batch.
  Calendar<Event> calendar_;
};

}  // namespace popnetcod::engine
