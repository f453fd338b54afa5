#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "base/random.hpp"
#include "content/catalogue.hpp"
#include "net/link.hpp"

namespace popnetcod::ndn {

/// A next hop that an Interest can take.
struct Candidate {
  Face face;
  std::uint16_t rank;        ///< By cost, from 0.
  std::uint32_t load;        ///< Interests outstanding on it: at a router for this name, and at a client for its class.
  std::uint32_t total_load;  ///< The same for all names and classes.
  Instant last_used = Instant::min();  ///< For this name. Known only for a retry.
};

/// An Interest that is to go upstream.
struct Departure {
  content::NameId name;
  Instant now;
  bool is_retry;  ///< The name has been unanswered for too long: past a time-out, or past `retry_after`.
  std::span<const Candidate> candidates;  ///< At least one.
  Random& random;
};

/// Chooses next hops, for one content at one node.
class Strategy {
 public:
  virtual ~Strategy() = default;

  /// Adds at least one face.
  virtual void choose(const Departure& interest, std::vector<Face>& faces) = 0;
  // Called only if the strategy `measures`.
  virtual void on_data(Face /*face*/, content::NameId /*name*/, Instant /*now*/) {}
  virtual void on_nack(Face /*face*/) {}
};

struct StrategyInfo {
  std::string_view name;
  std::string_view summary;
  std::function<std::unique_ptr<Strategy>(const PolicyParameters&)> make;
  std::vector<PolicyParameter> parameters{};
  bool measures = false;
  bool spills_over = false;   ///< A client goes on with its other faces when one's window is full.
  bool goes_by_home = false;  ///< An Interest first goes to its name's home, the only router that stores it.
};

}  // namespace popnetcod::ndn
