#pragma once

#include <array>
#include <memory>
#include <vector>

#include "engine/shard.hpp"
#include "engine/team.hpp"

namespace popnetcod::engine {

struct Layout {
  std::size_t threads = 1;
  std::size_t shards = 1;
  std::size_t processes = 1;
  Duration step{};    ///< No packet crosses any link in less.
  Duration window{};  ///< Whole steps. No packet gets from one shard to another in less.
  Instant limit = never;
  std::vector<MailboxId> mailboxes;  ///< For each node: its shard, or `shards` + its process.
};

/// Conservative parallel discrete-event simulation: the shards run one window at once, then trade packets.
template <class Message>
class Engine {
 public:
  using Event = engine::Event<Message>;

  explicit Engine(Layout layout)
      : layout_(std::move(layout)), team_(layout_.threads, layout_.shards), reports_(layout_.shards) {
    std::vector<std::uint32_t> sizes(layout_.shards + layout_.processes);
    for (const MailboxId mailbox : layout_.mailboxes) places_.push_back(sizes[index(mailbox)]++);
    for (std::size_t i = 0; i < layout_.shards; ++i) {
      shards_.push_back(std::make_unique<Shard<Message>>(id_at<MailboxId>(i), layout_.step, layout_.limit, places_));
    }
    for (auto& outboxes : outboxes_)
      outboxes.assign(std::min(layout_.threads, layout_.shards), std::vector<Mailbox<Message>>(sizes.size()));
  }

  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// Nodes must be added to their shards in the order of their ids.
  Shard<Message>& shard(std::size_t i) { return *shards_[i]; }
  Team& team() { return team_; }

  /// Runs the window that begins at `start`, but not past `stop`; both are whole steps. Must be called within
  /// team().muster(). Returns the start of the next step that has an event.
  Instant run_window(Instant start, Instant stop) {
    start_ = start;
    end_ = std::min(start + layout_.window, stop);
    parity_ ^= 1U;
    if (parallel_) {
      team_.run_all(job_);
    } else {
      for (std::size_t i = 0; i < shards_.size(); ++i) run_shard(0, i);
    }

    Instant next = never;
    std::uint64_t delivered = 0;
    for (const Report& report : reports_) {
      next = std::min(next, report.next);
      delivered += report.delivered;
    }
    parallel_ = layout_.threads > 1 && delivered - delivered_ >= events_worth_sharing;
    delivered_ = delivered;
    return next == never ? never : next - next.time_since_epoch() % layout_.step;
  }

  /// Moves to `events` what the last window sent to another process.
  void collect(std::size_t process, std::vector<Event>& events) {
    for (auto& outbox : outboxes_[parity_]) {
      std::vector<Event>& sent = outbox[layout_.shards + process].events;
      events.insert(events.end(), sent.begin(), sent.end());
      sent.clear();
    }
  }

  [[nodiscard]] std::uint64_t delivered() const { return delivered_; }

 private:
  /// Below this, a window is over before a second core has fetched its share.
  static constexpr std::uint64_t events_worth_sharing = 16;

  struct alignas(64) Report {
    Instant next = never;
    std::uint64_t delivered = 0;
  };

  void run_shard(std::size_t worker, std::size_t i) {
    Shard<Message>& shard = *shards_[i];
    for (auto& outbox : outboxes_[parity_ ^ 1U]) {
      std::vector<Event>& arrivals = outbox[i].events;
      if (arrivals.empty()) continue;
      for (const Event& event : arrivals) __builtin_prefetch(&event);  // Written by another core.
      for (const Event& event : arrivals) shard.accept(event);
      arrivals.clear();
    }
    const Instant next = shard.run(start_, end_, outboxes_[parity_][worker]);
    reports_[i] = {next, shard.delivered()};
  }

  Layout layout_;
  Team team_;
  std::vector<std::uint32_t> places_;
  std::vector<std::unique_ptr<Shard<Message>>> shards_;
  /// [parity][worker][mailbox]: one half is written while the other is read.
  std::array<std::vector<std::vector<Mailbox<Message>>>, 2> outboxes_;
  std::vector<Report> reports_;
  Team::Job job_ = [this](std::size_t worker, std::size_t i) { run_shard(worker, i); };
  alignas(64) Instant start_;
  Instant end_;
  unsigned parity_ = 0;
  bool parallel_ = false;
  std::uint64_t delivered_ = 0;
};

}  // namespace popnetcod::engine
