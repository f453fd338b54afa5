#pragma once

#include <optional>

#include "ndn/catalogue.hpp"

namespace popnetcod::apps {

struct Request {
  ndn::Object object;
  Instant start{};      ///< Filled in by the client.
  Instant due = never;  ///< When it should be over, so as to meet no other.
  std::uint32_t content = 0;
  std::uint32_t representation = 0;
  bool warm_up = false;
  bool is_video = false;
};

/// A finished request.
struct Download {
  NodeId client{};
  std::uint32_t demand = 0;  ///< The class of clients that it was made for.
  std::uint32_t number = 0;  ///< Among the client's completed requests of that class that count, from 0.
  Request request;
  Instant end{};
  std::uint64_t wire_bytes = 0;  ///< Of its innovative packets.
  bool is_hit = true;            ///< No source sent any of them for it.
  bool has_retried = false;
  bool is_first = false;  ///< To be completed, with the warm-up.
  // Filled in by a workload that plays what it fetches.
  Instant plays_at{};
  Duration length{};
  Duration stall{};  ///< Just before it plays. For the first, the start-up delay.

  [[nodiscard]] Duration duration() const { return end - request.start; }
  /// Bit/s of the object's own bytes.
  [[nodiscard]] double goodput(std::size_t packet_size) const { return rate_of(request.object.packets * packet_size); }
  /// Bit/s, as an adaptation rule sees it.
  [[nodiscard]] double wire_rate() const { return rate_of(wire_bytes); }

 private:
  [[nodiscard]] double rate_of(std::uint64_t bytes) const {
    return 8.0 * static_cast<double>(bytes) / to_seconds(duration());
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
  virtual void on_complete(Download& /*download*/) {}
  /// The time by which playback is behind at `now`, for a download that has not ended.
  [[nodiscard]] virtual Duration open_stall(Instant /*now*/) const { return {}; }
  [[nodiscard]] virtual bool plays() const { return false; }
  /// Requests in all, without the warm-up. 0 if only a time ends them.
  [[nodiscard]] virtual std::uint64_t wanted() const = 0;
};

}  // namespace popnetcod::apps
