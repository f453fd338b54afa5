#pragma once

#include <span>

#include "measure/record.hpp"
#include "plan/plan.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::measure {

/// The sums over a network's nodes from which its metrics follow.
struct Totals;

struct Metric {
  enum class Kind : std::uint8_t {
    fraction,  ///< From 0 to 1; shown in per cent.
    quantity,
    count,
    cost,  ///< Of running, not of what was simulated: it differs from machine to machine.
  };

  std::string_view key;
  std::string_view label;
  std::string_view unit;
  Kind kind;
  double (*compute)(const Totals&);

  [[nodiscard]] bool is_whole() const { return kind == Kind::count || (kind == Kind::cost && unit.empty()); }
};

/// Every scalar result, in the order of the JSON.
std::span<const Metric> metrics();
/// A class of clients has some of them to itself, under the keys "demands.NAME.KEY".
inline constexpr std::string_view demand_prefix = "demands.";
/// The NAME of such a key; empty for any other.
std::string_view demand_of(std::string_view key);
/// Null for a key that is none of them.
const Metric* find_metric(std::string_view key);

Results summarise(const plan::Plan& plan, const Record& record);

}  // namespace popnetcod::measure
