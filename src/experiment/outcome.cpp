#include "experiment/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace popnetcod::experiment {

std::vector<std::size_t> Outcome::cells() const {
  std::vector<std::size_t> cells;
  for (const auto& [run, ignored] : results) {
    const std::size_t cell = run - run % experiment.seeds();
    if (cells.empty() || cells.back() != cell) cells.push_back(cell);
  }
  return cells;
}

std::vector<std::string> Outcome::keys() const {
  std::vector<std::string> keys;
  std::set<std::string> seen;
  for (const auto& [values, prefix] :
       {std::pair{&Results::metrics, std::string_view{}}, std::pair{&Results::representation_share, share_prefix}}) {
    for (const auto& [run, result] : results) {
      for (const auto& [name, value] : result.*values) {
        if (const std::string key = std::string(prefix) + name; seen.insert(key).second) keys.push_back(key);
      }
    }
  }
  return keys;
}

Estimate Outcome::mean(std::size_t cell, const std::string& key) const {
  std::vector<double> samples;
  for (auto run = results.lower_bound(cell); run != results.lower_bound(cell + experiment.seeds()); ++run) {
    if (const auto value = value_of(run->second, key)) samples.push_back(*value);
  }
  return estimate(samples);
}

Estimate Outcome::difference(std::size_t cell, std::size_t baseline, const std::string& key) const {
  std::vector<double> samples;
  for (std::size_t seed = 0; seed < experiment.seeds(); ++seed) {
    const auto value = [&](std::size_t run) {
      return results.contains(run) ? value_of(results.at(run), key) : std::nullopt;
    };
    const auto own = value(cell + seed);
    const auto other = value(baseline + seed);
    if (own && other) samples.push_back(*own - *other);
  }
  return estimate(samples);
}

std::optional<double> value_of(const Results& results, const std::string& key) {
  const bool is_share = key.starts_with(share_prefix);
  const Results::Values& values = is_share ? results.representation_share : results.metrics;
  const auto found = std::ranges::find(values, std::string_view(key).substr(is_share ? share_prefix.size() : 0),
                                       &Results::Values::value_type::first);
  return found == values.end() || std::isnan(found->second) ? std::nullopt : std::optional(found->second);
}

}  // namespace popnetcod::experiment
