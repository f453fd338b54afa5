#pragma once

#include <deque>
#include <optional>

#include "codec/generation.hpp"
#include "codec/streams/streams.hpp"
#include "codec/wire.hpp"

namespace popnetcod::codec {

/// Counts the generations whose random packets fall short of their sender's rank, even if none is lost.
class RankCheck {
 public:
  explicit RankCheck(const kernels::Arithmetic& arithmetic) : arithmetic_(arithmetic) {}

  /// Announces a generation's packets, in the order that they will be seen.
  void expect(std::uint64_t generation, std::size_t rank, std::size_t packets, kernels::Field field, bool is_dense);
  /// Takes packets of one generation.
  void see(std::uint64_t generation, ConstBytes packets);
  void warn(const Ends& ends, std::uint64_t generations) const;

 private:
  struct Expected {
    std::uint64_t generation;
    std::size_t rank;
    std::size_t packets;
  };

  const kernels::Arithmetic& arithmetic_;
  std::deque<Expected> expected_;
  std::optional<Generation> seen_;  ///< Of the first that is expected, with one byte of each payload.
  std::uint64_t short_ = 0;
};

}  // namespace popnetcod::codec
