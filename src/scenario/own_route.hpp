#pragma once

#include <string>
#include <string_view>

namespace popnetcod::scenario {

/// An item of `topology.routes`.
struct OwnRoute {
  std::string node;
  std::string content;  ///< "*" for each.
  std::string neighbour;
  double cost = 0;

  static constexpr std::string_view forms = "NODE CONTENT NEIGHBOUR COST";

  /// Throws InputError with the cause.
  static OwnRoute parse(std::string_view text);
  [[nodiscard]] std::string spelling() const;
};

}  // namespace popnetcod::scenario
