#pragma once

#include <memory>

#include "plan/plan.hpp"

namespace popnetcod::run {

struct Arrival {
  Instant time;
  std::uint32_t demand;
  std::uint32_t member;  ///< The client's position in that class.
  std::uint32_t object;
  bool warm_up;
};

/// All clients' requests, in the one order in which they are served.
class Arrivals {
 public:
  static std::unique_ptr<Arrivals> of(const plan::Plan& plan);
  virtual ~Arrivals() = default;

  /// Adds some more, in the order of time; none at the end.
  virtual void add_to(std::vector<Arrival>& batch) = 0;
};

}  // namespace popnetcod::run
