#pragma once

#include <string>
#include <string_view>

#include "base/units.hpp"

namespace popnetcod::scenario {

struct Network;
class Settings;

/// Something that happens to the links between two nodes, or to all links of one.
struct LinkEvent {
  enum class Kind : std::uint8_t { down, up, rate, loss };

  Duration time{};
  Kind kind = Kind::down;
  std::string a{};
  std::string b{};  ///< Empty for all of `a`'s links.
  BitRate rate{};
  double loss = 0;

  static constexpr std::string_view forms =
      "TIME down A [B], TIME up A [B], TIME rate A B RATE or TIME loss A B CHANCE";

  /// "10s down r1 r2". Throws InputError with the cause.
  static LinkEvent parse(std::string_view text);
  [[nodiscard]] std::string spelling() const;
};

/// Gives the links that the scenario's events name their schedules.
void schedule_events(Network& network, const Settings& settings);

}  // namespace popnetcod::scenario
