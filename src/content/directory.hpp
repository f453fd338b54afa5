#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "ndn/strategy.hpp"
#include "net/routes.hpp"

namespace popnetcod::content {

/// One content's names, and where Interests for them go.
///
/// With homes, an Interest can pass a router once on its way to the home and once from there to the source. On that
/// second leg it has another name, from a range that follows the catalogue's, so that the two have separate PIT
/// entries.
struct Prefix {
  struct Home {
    NodeId router;
    net::DestinationId destination;
  };

  const Catalogue* catalogue;
  const ndn::StrategyInfo* strategy;
  Duration freshness{};                       ///< 0 is for ever.
  std::vector<net::DestinationId> sources{};  ///< Several if the objects are spread over them.
  std::uint64_t spread_key = 0;
  std::vector<Home> homes{};
  /// From each change of routes on: the homes that can be used, ascending.
  std::map<Instant, std::vector<std::uint32_t>> usable_homes{};

  [[nodiscard]] bool is_second_leg(NameId name) const {
    return index(name) >= catalogue->shape().first_name + catalogue->names();
  }
  [[nodiscard]] NameId second_leg(NameId name) const { return id_at<NameId>(index(name) + catalogue->names()); }
  /// The catalogue's name for a name of either leg.
  [[nodiscard]] NameId plain(NameId name) const {
    return is_second_leg(name) ? id_at<NameId>(index(name) - catalogue->names()) : name;
  }
  /// Only the names of a home that cannot be used move, and they are spread over the others.
  [[nodiscard]] const Home& home_of(NameId name, Instant now) const {
    const std::size_t own = index(plain(name)) - catalogue->shape().first_name;
    const auto later = usable_homes.upper_bound(now);
    if (later == usable_homes.begin()) return homes[own % homes.size()];
    const std::vector<std::uint32_t>& usable = std::prev(later)->second;
    return homes[std::ranges::binary_search(usable, own % homes.size()) ? own % homes.size()
                                                                        : usable[own / homes.size() % usable.size()]];
  }

  [[nodiscard]] net::DestinationId destination_of(NameId name, Instant now) const {
    if (!homes.empty() && !is_second_leg(name)) return home_of(name, now).destination;
    if (sources.size() == 1) return sources[0];
    return sources[kernels::random_word(spread_key,
                                        catalogue->parts(plain(name)).content - catalogue->shape().first_content) %
                   sources.size()];
  }
};

/// What every node knows of the content and the routes.
struct Directory {
  std::vector<Prefix> prefixes;  ///< In the order of their names.
  const net::Routes* routes = nullptr;
  const PolicyParameters* parameters = nullptr;

  [[nodiscard]] const Prefix& prefix_of(NameId name) const {
    if (prefixes.size() == 1) return prefixes[0];
    return *std::prev(std::ranges::upper_bound(
        prefixes, index(name), {}, [](const Prefix& prefix) { return prefix.catalogue->shape().first_name; }));
  }
  [[nodiscard]] NameParts parts(NameId name) const { return prefix_of(name).catalogue->parts(name); }
};

}  // namespace popnetcod::content
