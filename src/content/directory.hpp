#pragma once

#include <algorithm>
#include <vector>

#include "content/catalogue.hpp"
#include "kernels/mix.hpp"
#include "net/routes.hpp"
#include "popnetcod/strategy.hpp"

namespace popnetcod::content {

/// What one router does with a name.
struct Stop {
  NameId name;         ///< In its tables, and toward the clients.
  NameId onward_name;  ///< Toward the sources.
  bool may_store = true;

  /// An Interest that starts a new leg may go back where it came from.
  [[nodiscard]] bool starts_leg() const { return name != onward_name; }
};

/// Sends a content's Interests by way of a router, and from there to the sources. An Interest can pass a router once
/// on each leg. So it has another name on the second, from a range that follows the catalogue's, and the two have
/// separate PIT entries.
class Detour {
 public:
  virtual ~Detour() = default;

  [[nodiscard]] virtual Stop stop_at(NodeId router, NameId name, Instant now) const = 0;
  /// Where the first leg ends; nothing for a name of the second.
  [[nodiscard]] virtual std::optional<net::DestinationId> waypoint_of(NameId name, Instant now) const = 0;
};

/// One content's names, and where Interests for them go.
struct Prefix {
  struct Waypoint {
    NodeId node;
    net::DestinationId destination;
  };

  std::uint32_t number = 0;
  const Catalogue* catalogue;
  const StrategyInfo* strategy;
  Duration freshness{};                       ///< 0 is for ever.
  std::vector<net::DestinationId> sources{};  ///< Several if the objects are spread over them.
  std::uint64_t spread_key = 0;
  std::vector<Waypoint> waypoints{};    ///< Those of the detour, if there is one.
  std::vector<Waypoint> each_source{};  ///< Only a strategy that needs the clients' routes to them has these.
  std::unique_ptr<const Detour> detour{};

  /// The catalogue's name for a name of either leg.
  [[nodiscard]] NameId original(NameId name) const {
    return index(name) < catalogue->shape().first_name + catalogue->names()
               ? name
               : id_at<NameId>(index(name) - catalogue->names());
  }

  [[nodiscard]] Stop stop_at(NodeId router, NameId name, Instant now) const {
    return detour ? detour->stop_at(router, name, now) : Stop{name, name};
  }

  [[nodiscard]] net::DestinationId destination_of(NameId name, Instant now) const {
    if (const auto waypoint = detour ? detour->waypoint_of(name, now) : std::nullopt) return *waypoint;
    if (sources.size() == 1) return sources[0];
    const std::uint64_t object = catalogue->parts(original(name)).content - catalogue->shape().first_content;
    return sources[kernels::random_word(spread_key, object) % sources.size()];
  }
};

/// What every node knows of the content, the routes and the other nodes.
struct Directory {
  std::vector<Prefix> prefixes;  ///< In the order of their names.
  const net::Routes* routes = nullptr;
  const PartParameters* parameters = nullptr;
  std::function<std::string_view(NodeId)> name_of{};
  std::function<NodeId(NodeId, Face)> neighbour_of{};

  [[nodiscard]] const Prefix& prefix_of(NameId name) const {
    if (prefixes.size() == 1) return prefixes[0];
    return *std::prev(std::ranges::upper_bound(
        prefixes, index(name), {}, [](const Prefix& prefix) { return prefix.catalogue->shape().first_name; }));
  }
  [[nodiscard]] NameParts parts(NameId name) const {
    const Prefix& prefix = prefix_of(name);
    return prefix.catalogue->parts(prefix.original(name));
  }
};

}  // namespace popnetcod::content
