#pragma once

#include <mutex>

#include "base/ring.hpp"
#include "formats/trace/trace.hpp"
#include "workload/object_requests.hpp"

namespace popnetcod::workload {

/// Deals a trace's requests out to the clients, in turn or by user. Memory follows how far the clients drift apart.
class TraceReplay {
 public:
  /// How long a request for an object may take.
  using Allowance = std::function<Duration(std::uint32_t object)>;

  TraceReplay(const formats::Trace& trace, const scenario::Settings& settings, std::size_t clients);

  /// Starts each request when the one before it should be over, whichever client has it.
  void keep_apart(Allowance allowance);
  /// When the last request starts; 0 if that depends on the answers.
  [[nodiscard]] Instant last_start() const { return last_start_; }
  /// Only clients that have joined have their requests kept, so all must join before any asks.
  void join(std::size_t client) { hands_[client].has_joined = true; }
  [[nodiscard]] ObjectRequests::Quota quota(std::size_t client) const { return hands_[client].quota; }
  /// Thread-safe.
  workload::ObjectRequests::Next next(std::size_t client);

  /// Who makes the request at this position.
  [[nodiscard]] std::size_t client_of(const formats::Trace::Request& request, std::uint64_t position) const {
    return hands_.size() == 1 ? 0 : (is_by_user_ ? request.user : position) % hands_.size();
  }
  [[nodiscard]] Instant time_of(const formats::Trace::Request& request) const;

 private:
  struct Hand {
    workload::ObjectRequests::Quota quota;
    bool has_joined = false;
    Ring<workload::ObjectRequests::Next> requests;
  };

  [[nodiscard]] Instant within_reach(double seconds, std::string_view key) const;

  const formats::Trace& trace_;
  const scenario::Settings& settings_;
  bool is_by_user_;
  bool is_timed_;
  Allowance allowance_;
  Instant last_start_{};
  std::mutex mutex_;
  std::vector<Hand> hands_;
  std::vector<formats::Trace::Request> page_;
  std::uint64_t dealt_ = 0;
  Instant due_{};  ///< Of the last request dealt.
};

}  // namespace popnetcod::workload
