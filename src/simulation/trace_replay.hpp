#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <mutex>

#include "base/ring.hpp"
#include "formats/trace/trace.hpp"

namespace popnetcod::simulation {

/// Deals a trace's requests out to the clients in turn. The file is read twice, to check it and to replay it,
/// and never held: memory follows its distinct objects and how far the clients drift apart.
class TraceReplay {
 public:
  TraceReplay(const scenario::Settings& settings, std::size_t clients);

  [[nodiscard]] std::uint64_t requests() const { return requests_; }
  /// Each distinct object's size: that of its first request.
  [[nodiscard]] const std::vector<std::uint32_t>& packets() const { return packets_; }
  [[nodiscard]] std::string describe() const;

  /// Only clients that have joined have their requests kept.
  void join(std::size_t client) { joined_[client] = true; }
  /// The client's next object. Thread-safe.
  std::uint32_t next(std::size_t client);

 private:
  formats::TraceReader reader_;
  boost::unordered_flat_map<std::string, std::uint32_t> objects_;
  std::vector<std::uint32_t> packets_;
  std::uint64_t requests_ = 0;
  std::mutex mutex_;
  std::uint64_t dealt_ = 0;
  std::vector<bool> joined_;
  std::vector<Ring<std::uint32_t>> hands_;
};

}  // namespace popnetcod::simulation
