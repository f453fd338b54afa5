#pragma once

#include <algorithm>
#include <vector>

#include "engine/routes.hpp"
#include "ndn/strategy.hpp"

namespace popnetcod::ndn {

/// One content's names, and where Interests for them go.
///
/// With homes, an Interest can pass a router once on its way to the home and once from there to the source. On that
/// second leg it has another name, from a range that follows the catalogue's, so that the two have separate PIT
/// entries.
struct Prefix {
  struct Home {
    NodeId router;
    engine::DestinationId destination;
  };

  const Catalogue* catalogue;
  const StrategyInfo* strategy;
  Duration freshness{};                          ///< 0 is for ever.
  std::vector<engine::DestinationId> sources{};  ///< Several if the objects are spread over them.
  std::uint64_t spread_key = 0;
  std::vector<Home> homes{};

  [[nodiscard]] bool is_second_leg(NameId name) const {
    return index(name) >= catalogue->shape().first_name + catalogue->names();
  }
  [[nodiscard]] NameId second_leg(NameId name) const { return id_at<NameId>(index(name) + catalogue->names()); }
  /// The catalogue's name for a name of either leg.
  [[nodiscard]] NameId plain(NameId name) const {
    return is_second_leg(name) ? id_at<NameId>(index(name) - catalogue->names()) : name;
  }
  [[nodiscard]] const Home& home_of(NameId name) const {
    return homes[(index(plain(name)) - catalogue->shape().first_name) % homes.size()];
  }

  [[nodiscard]] engine::DestinationId destination_of(NameId name) const {
    if (!homes.empty() && !is_second_leg(name)) return home_of(name).destination;
    if (sources.size() == 1) return sources[0];
    return sources[kernels::random_word(spread_key,
                                        catalogue->parts(plain(name)).content - catalogue->shape().first_content) %
                   sources.size()];
  }
};

/// What every node knows of the content and the routes.
struct Directory {
  std::vector<Prefix> prefixes;  ///< In the order of their names.
  const engine::Routes* routes = nullptr;
  const PolicyParameters* parameters = nullptr;

  [[nodiscard]] const Prefix& prefix_of(NameId name) const {
    if (prefixes.size() == 1) return prefixes[0];
    return *std::prev(std::ranges::upper_bound(
        prefixes, index(name), {}, [](const Prefix& prefix) { return prefix.catalogue->shape().first_name; }));
  }
  [[nodiscard]] NameParts parts(NameId name) const { return prefix_of(name).catalogue->parts(name); }
};

}  // namespace popnetcod::ndn
