#pragma once

#include <array>
#include <memory>
#include <vector>

#include "base/prefetch.hpp"
#include "engine/governor.hpp"
#include "engine/shard.hpp"
#include "engine/team.hpp"

namespace popnetcod::engine {

struct Layout {
  std::size_t threads = 1;
  std::size_t shards = 1;
  std::size_t shards_a_task = 1;  ///< A worker runs one of a task's shards while another's batch is on a device.
  std::size_t processes = 1;
  Duration step{};    ///< No packet crosses any link in less.
  Duration window{};  ///< Whole steps. No packet gets from one shard to another in less.
  Instant limit = never;
  Pace pace{};
  std::vector<MailboxId> mailboxes;  ///< For each node: its shard, or `shards` + its process.
};

/// Conservative parallel discrete-event simulation: the shards run one window at once, then trade packets.
template <class Message>
class Engine {
 public:
  using Event = engine::Event<Message>;

  explicit Engine(Layout layout)
      : layout_(std::move(layout)),
        tasks_(divide_up(layout_.shards, layout_.shards_a_task)),
        team_(layout_.threads, tasks_),
        reports_(layout_.shards) {
    std::vector<std::uint32_t> sizes(layout_.shards + layout_.processes);
    for (const MailboxId mailbox : layout_.mailboxes) places_.push_back(sizes[index(mailbox)]++);
    for (std::size_t i = 0; i < layout_.shards; ++i) {
      shards_.push_back(
          std::make_unique<Shard<Message>>(id_at<MailboxId>(i), layout_.step, layout_.limit, places_, layout_.pace));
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
    const auto began = is_worth_sharing_ ? Clock::now() : Clock::time_point{};
    if (is_worth_sharing_ && (governor_.shares() || layout_.shards_a_task > 1)) {
      team_.run_all(job_);
    } else {
      for (std::size_t i = 0; i < tasks_; ++i) run_task(0, i);
    }

    Instant next = never;
    std::uint64_t delivered = 0;
    for (const Report& report : reports_) {
      next = std::min(next, report.next);
      delivered += report.delivered;
    }
    if (is_worth_sharing_) governor_.add(delivered - delivered_, Clock::now() - began);
    is_worth_sharing_ = layout_.threads > 1 && delivered - delivered_ >= events_worth_sharing;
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

  /// How often a worker had to wait for a batch with nothing else run since it submitted it.
  [[nodiscard]] std::uint64_t idle_waits() const {
    std::uint64_t total = 0;
    for (const Report& report : reports_) total += report.idle_waits;
    return total;
  }

 private:
  using Clock = std::chrono::steady_clock;
  /// Below this, a window is over before a second core has fetched its share.
  static constexpr std::uint64_t events_worth_sharing = 16;

  struct alignas(64) Report {
    Instant next = never;
    std::uint64_t delivered = 0;
    std::uint64_t idle_waits = 0;
    bool is_open = false;
  };

  void run_task(std::size_t worker, std::size_t task) {
    const std::size_t first = task * layout_.shards_a_task;
    const std::size_t end = std::min(first + layout_.shards_a_task, shards_.size());
    for (std::size_t i = first; i < end; ++i) open_shard(worker, i);
    for (std::size_t i = first, left = end - first, last = end; left > 0; i = i + 1 == end ? first : i + 1) {
      Report& report = reports_[i];
      if (!report.is_open) continue;
      report.idle_waits += std::exchange(last, i) == i ? 1 : 0;
      if (!shards_[i]->proceed()) continue;
      report = {shards_[i]->close(start_), shards_[i]->delivered(), report.idle_waits, false};
      --left;
    }
  }

  void open_shard(std::size_t worker, std::size_t i) {
    Shard<Message>& shard = *shards_[i];
    for (auto& outbox : outboxes_[parity_ ^ 1U]) {
      std::vector<Event>& arrivals = outbox[i].events;
      if (arrivals.empty()) continue;
      for (const Event& event : arrivals) prefetch_bytes(&event);  // Written by another core.
      for (const Event& event : arrivals) shard.accept(event);
      arrivals.clear();
    }
    shard.open(end_, outboxes_[parity_][worker]);
    reports_[i].is_open = true;
  }

  Layout layout_;
  std::size_t tasks_;
  Team team_;
  std::vector<std::uint32_t> places_;
  std::vector<std::unique_ptr<Shard<Message>>> shards_;
  /// [parity][worker][mailbox]: one half is written while the other is read.
  std::array<std::vector<std::vector<Mailbox<Message>>>, 2> outboxes_;
  std::vector<Report> reports_;
  Team::Job job_ = [this](std::size_t worker, std::size_t i) { run_task(worker, i); };
  alignas(64) Instant start_;
  Instant end_;
  unsigned parity_ = 0;
  bool is_worth_sharing_ = false;
  Governor governor_;
  std::uint64_t delivered_ = 0;
};

}  // namespace popnetcod::engine
