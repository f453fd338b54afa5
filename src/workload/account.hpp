#pragma once

#include <memory>

#include "workload/meter.hpp"
#include "workload/tally.hpp"
#include "workload/turns.hpp"

namespace popnetcod::workload {

/// A client's part in one class of demand.
struct Job {
  std::uint32_t demand = 0;
  std::unique_ptr<Workload> workload;
  bool retransmits = true;
  /// 0 asks for one object at a time, within a window. Otherwise requests overlap, up to this many Interests.
  std::size_t most_open = 0;
  Instant time_limit = never;  ///< Its class's own.
  Instant abandon_at = never;
  Turns* turns = nullptr;                ///< If it waits for other clients' requests.
  std::function<Duration()> draw_gap{};  ///< From one request to the next, if the class has a rate.

  [[nodiscard]] bool is_closed() const { return most_open == 0; }
  [[nodiscard]] Instant end() const { return std::min(time_limit, abandon_at); }
};

/// What the jobs of one client add to.
struct Books {
  NodeId client;
  std::size_t packet_size;
  Tally& tally;
  /// Bit/s of payload. A client within a router has no link of its own, so its rates are held to what the router's
  /// carry.
  double ceiling = HUGE_VAL;
  ClientTotals totals{};
  Meter meter{ceiling};
};

/// Says when a job's requests start, and counts what becomes of them. It knows nothing of how they are served.
class Account {
 public:
  /// `on_turn` hears of a start that had to wait for another client.
  Account(Job job, Books& books, Turns::Call on_turn = {});
  Account(const Account&) = delete;
  Account& operator=(const Account&) = delete;

  [[nodiscard]] const Job& job() const { return job_; }
  [[nodiscard]] std::uint64_t open_requests() const { return begun_ - ended_; }
  [[nodiscard]] std::uint64_t useful_bytes() const { return meter_.bytes(); }
  [[nodiscard]] Instant next_start() const { return next_start_; }

  /// Asks the workload when the next request starts.
  void plan_next(Instant now);
  /// Delays the requests to come.
  void postpone(Duration by, Instant now);
  Download begin(Instant now);
  void count_answer(const Answer& answer);
  void count_useful_packet(Instant first_bit, Instant asked = never) {
    meter_.add(books_.packet_size, first_bit, asked);
  }
  void pass_over_own_packet() { meter_.pass_over(); }

  // Each request ends in one of these.
  void complete(Download& download, Instant now);
  void fail(const Download& download, Instant now);
  /// Neither completed nor failed.
  void abandon(const Download& download, Instant now);

  /// At the job's end, before its open requests are abandoned.
  void stop(Instant now);

  /// Adds what is not counted as it happens. A stall or a request that still lasts at `now` counts until then.
  void add_to(ClientTotals& totals, Instant now) const;
  void add_to(Tally& tally, Instant now) const;

 private:
  void end(const Download& download, Instant now);
  [[nodiscard]] bool is_busy() const { return open_requests() > 0 || has_more_; }
  [[nodiscard]] Duration open_stall(Instant now) const;

  Job job_;
  Books& books_;
  Turns::Call on_turn_;
  Meter meter_{books_.ceiling};
  Instant next_start_ = never;
  std::uint64_t begun_ = 0;
  std::uint64_t ended_ = 0;
  std::uint64_t counted_ = 0;    ///< Begun after the warm-up.
  std::uint32_t completed_ = 0;  ///< After the warm-up.
  std::uint32_t last_representation_ = 0;
  bool has_more_ = false;
  bool has_completed_ = false;
  bool is_cut_short_ = false;  ///< By its time limit.
};

}  // namespace popnetcod::workload
