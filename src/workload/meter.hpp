#pragma once

#include <algorithm>
#include <optional>

#include "base/units.hpp"

namespace popnetcod::workload {

/// Useful payload, over the time in which at least one request was open.
class Meter {
 public:
  explicit Meter(double ceiling) : ceiling_(ceiling) {}

  void open(Instant now) {
    if (open_++ == 0) since_ = now;
  }
  void close(Instant now) {
    if (--open_ > 0) return;
    closed_time_ += now - since_;
    closed_at_ = now;
  }

  /// Counts only while a request is open. A request that joined another can be younger than the packet's Interest, and
  /// even than its first bit. The time since then counts all the same.
  void add(std::size_t bytes, Instant first_bit, Instant asked = never) {
    if (open_ == 0) return;
    bytes_ += bytes;
    since_ = std::min({since_, first_bit, std::max(asked, closed_at_)});
  }
  /// For a packet that crossed no link.
  void pass_over() { has_passed_over_ = has_passed_over_ || open_ > 0; }

  [[nodiscard]] std::uint64_t bytes() const { return bytes_; }
  [[nodiscard]] Duration open_time(Instant now) const {
    return closed_time_ + (open_ > 0 ? now - since_ : Duration::zero());
  }
  /// Nothing if no request was ever open, or no packet needed a link.
  [[nodiscard]] std::optional<double> bits_per_second(Instant now) const {
    const Duration time = open_time(now);
    if (time <= Duration::zero() || (bytes_ == 0 && has_passed_over_)) return std::nullopt;
    return std::min(ceiling_, 8 * static_cast<double>(bytes_) / to_seconds(time));
  }

 private:
  double ceiling_;
  bool has_passed_over_ = false;
  std::uint64_t bytes_ = 0;
  std::uint64_t open_ = 0;
  Instant since_{};
  Instant closed_at_{};
  Duration closed_time_{};
};

}  // namespace popnetcod::workload
