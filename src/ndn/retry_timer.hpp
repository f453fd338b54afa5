#pragma once

#include <memory>

#include "popnetcod/part.hpp"

namespace popnetcod::ndn {

/// Says when one class of demand at one client takes an Interest for lost: the key `client.timer`.
class RetryTimer {
 public:
  virtual ~RetryTimer() = default;

  [[nodiscard]] virtual Duration timeout(Face face) const = 0;
  /// The first time from `now` on at which the client looks for time-outs.
  [[nodiscard]] virtual Instant next_check(Instant now) const { return now; }
  /// Whether Data still counts this long after an Interest for it.
  [[nodiscard]] virtual bool takes_data_after(Duration /*wait*/) const { return true; }
  /// Whether a retransmission of open demand must wait for the time of the next request, and takes its place.
  [[nodiscard]] virtual bool has_slots() const { return false; }

  /// For the answer to a packet's first Interest.
  virtual void on_round_trip(Face /*face*/, Duration /*round_trip*/) {}
  virtual void on_timeout(Face /*face*/, Instant /*sent*/, Instant /*now*/) {}
};

using MakeTimer = std::unique_ptr<RetryTimer> (*)(Duration interest_lifetime, std::size_t faces);

/// Null for `auto`, which leaves time-outs to the congestion control.
MakeTimer timer_named(std::string_view name);

}  // namespace popnetcod::ndn
