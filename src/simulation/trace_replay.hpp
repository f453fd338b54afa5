#pragma once

#include <mutex>

#include "base/ring.hpp"
#include "formats/trace/trace.hpp"

namespace popnetcod::simulation {

/// Deals a trace's requests out to the clients in turn. Memory follows how far the clients drift apart.
class TraceReplay {
 public:
  TraceReplay(const scenario::Settings& settings, std::size_t clients, const formats::ReadingProgress& on_progress);

  [[nodiscard]] const formats::Trace& trace() const { return trace_; }

  /// Only clients that have joined have their requests kept.
  void join(std::size_t client) { joined_[client] = true; }
  /// The client's next object. Thread-safe.
  std::uint32_t next(std::size_t client);

 private:
  formats::Trace trace_;
  std::mutex mutex_;
  std::vector<formats::Trace::Request> page_;
  std::uint64_t dealt_ = 0;
  std::vector<bool> joined_;
  std::vector<Ring<std::uint32_t>> hands_;
};

}  // namespace popnetcod::simulation
