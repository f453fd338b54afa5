#include "experiment/outcome.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace popnetcod::experiment {
namespace {

/// Over the seeds for which both cells have a value.
Estimate paired(const Outcome& outcome, std::size_t cell, std::size_t baseline, const std::string& key,
                double (*compare)(double own, double other)) {
  const auto value = [&](std::size_t run) {
    return outcome.results.contains(run) ? value_of(outcome.results.at(run), key) : std::nullopt;
  };
  std::vector<double> samples;
  for (std::size_t seed = 0; seed < outcome.experiment.seeds(); ++seed) {
    const auto own = value(cell + seed);
    const auto other = value(baseline + seed);
    if (own && other) samples.push_back(compare(*own, *other));
  }
  return estimate(samples);
}

}  // namespace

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
      // A key that earlier runs lack goes before the one that follows it here, so the order does not depend on them.
      std::string next;
      for (const auto& [name, value] : result.*values | std::views::reverse) {
        const std::string key = std::string(prefix) + name;
        if (seen.insert(key).second) keys.insert(std::ranges::find(keys, next), key);
        next = key;
      }
    }
  }
  return keys;
}

std::optional<double> Outcome::largest(const std::string& key) const {
  std::optional<double> found;
  for (const auto& [run, result] : results) {
    if (const auto value = value_of(result, key)) found = std::max(found.value_or(0), std::abs(*value));
  }
  return found;
}

Estimate Outcome::mean(std::size_t cell, const std::string& key) const {
  std::vector<double> samples;
  for (const auto& [run, result] : runs_of(cell)) {
    if (const auto value = value_of(result, key)) samples.push_back(*value);
  }
  return estimate(samples);
}

Estimate Outcome::difference(std::size_t cell, std::size_t baseline, const std::string& key) const {
  return paired(*this, cell, baseline, key, [](double own, double other) { return own - other; });
}

Estimate Outcome::relative_difference(std::size_t cell, std::size_t baseline, const std::string& key) const {
  return paired(*this, cell, baseline, key, [](double own, double other) { return own / other - 1; });
}

std::optional<double> value_of(const Results& results, const std::string& key) {
  const bool is_share = key.starts_with(share_prefix);
  const Results::Values& values = is_share ? results.representation_share : results.metrics;
  const auto found = std::ranges::find(values, std::string_view(key).substr(is_share ? share_prefix.size() : 0),
                                       &Results::Values::value_type::first);
  return found == values.end() || std::isnan(found->second) ? std::nullopt : std::optional(found->second);
}

}  // namespace popnetcod::experiment
