#pragma once

#include <optional>

#include "content/catalogue.hpp"

namespace popnetcod::workload {

struct Request {
  content::Object object;
  Instant start{};          ///< Filled in by the client.
  Instant due = never;      ///< When the next is planned, if clients take turns.
  std::uint64_t bytes = 0;  ///< 0 if the object fills its packets.
  std::uint32_t content = 0;
  std::uint32_t representation = 0;
  bool warm_up = false;
  bool is_video = false;
};

/// How an object came. Requests that shared its Interests have the same.
struct Receipt {
  Instant since{};               ///< When it was first asked for; or when its first bit came, if that was earlier.
  std::uint64_t wire_bytes = 0;  ///< Of its innovative packets.
  std::uint32_t missed = 0;      ///< Those of them that a source sent for it.
  std::uint32_t own = 0;         ///< Those that the client's own node had at hand, before any crossed a link.
  bool has_crossed_link = false;
  bool has_timed_out = false;
  bool has_retried = false;
};

/// A request, and what became of it.
struct Download {
  NodeId client{};
  std::uint32_t demand = 0;  ///< The class of clients that it was made for.
  std::uint32_t number = 0;  ///< Among the client's completed requests of that class that count, from 0.
  std::uint64_t serial = 0;  ///< Among all of them, from 1.
  Request request;
  Instant end{};
  Receipt receipt{};
  double ceiling = HUGE_VAL;  ///< The client's; see Books.
  bool is_first = false;      ///< To be completed, with the warm-up.
  // Filled in by a workload that plays what it fetches.
  Instant plays_at{};
  Duration length{};
  Duration stall{};  ///< Just before it plays. For the first, the start-up delay.

  [[nodiscard]] Duration transfer_time() const { return end - receipt.since; }
  /// Bit/s of the object's own bytes.
  [[nodiscard]] double goodput(std::size_t packet_size) const {
    return std::min(ceiling, rate_of((request.object.packets - receipt.own) * packet_size));
  }
  /// Bit/s, as an adaptation rule sees it.
  [[nodiscard]] double wire_rate() const { return rate_of(receipt.wire_bytes); }

 private:
  [[nodiscard]] double rate_of(std::uint64_t bytes) const {
    return 8.0 * static_cast<double>(bytes) / to_seconds(transfer_time());
  }
};

/// What one client asks for.
class Workload {
 public:
  virtual ~Workload() = default;

  /// When the next request starts, at `now` or later; nothing if there are no more.
  virtual std::optional<Instant> next_start(Instant now) = 0;
  /// Called at that time.
  virtual Request request(Instant now) = 0;
  /// Delays the requests to come, if their times are set.
  virtual void postpone(Duration /*by*/) {}
  virtual void on_complete(Download& /*download*/) {}
  /// The time by which playback is behind at `now`, for a download that has not ended.
  [[nodiscard]] virtual Duration open_stall(Instant /*now*/) const { return {}; }
  [[nodiscard]] virtual bool plays() const { return false; }
  /// Requests in all, without the warm-up. 0 if only a time ends them.
  [[nodiscard]] virtual std::uint64_t wanted() const = 0;
};

}  // namespace popnetcod::workload
