#pragma once

#include <functional>
#include <optional>

#include "content/directory.hpp"

namespace popnetcod::plan {

/// Steers one content's requests in ways that no packet could take. Only the request engine has such strategies.
class Guide {
 public:
  /// Whether the router could serve the request in hand.
  using HasCopy = std::function<bool(NodeId router)>;

  /// A way for Data that is not the request's own, backwards.
  struct Shortcut {
    net::DestinationId source;  ///< The Data takes the client's best route to there, backwards.
    bool sends_copies;          ///< To the stores that it would miss.
  };

  virtual ~Guide() = default;

  /// Where the client sends the request, if not where the content's routes lead.
  virtual std::optional<net::DestinationId> destination(NodeId /*client*/, content::NameId /*name*/,
                                                        const HasCopy& /*has_copy*/) {
    return std::nullopt;
  }
  /// For Data from this source.
  [[nodiscard]] virtual std::optional<Shortcut> shortcut(NodeId /*source*/) const { return std::nullopt; }
};

}  // namespace popnetcod::plan
