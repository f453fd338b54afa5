#include "report/claims.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/presentation.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Estimate;
using experiment::Experiment;

/// A metric is higher under one policy than under each of some others, or than zero.
struct Claim {
  std::string statement;
  std::string key;
  std::vector<std::pair<std::string, std::string>> higher_and_lower;
  bool largest_store_only = false;
};

std::vector<Claim> claims() {
  const std::vector<std::pair<std::string, std::string>> beats_lru{{"popnetcod", "lce-lru"}};
  return {
      {"PopNetCod has a higher hit rate than LCE+LRU.", "hit_rate", beats_lru},
      {"LCE+NoLimit is an upper bound on the hit rate.",
       "hit_rate",
       {{"lce-nolimit", "popnetcod"}, {"lce-nolimit", "lce-lru"}}},
      {"NoCache is a lower bound on the hit rate.", "hit_rate", {{"popnetcod", "no-cache"}, {"lce-lru", "no-cache"}}},
      {"Aggregation gives NoCache a hit rate above zero.", "hit_rate", {{"no-cache", ""}}},
      {"PopNetCod gives clients more goodput than LCE+LRU.", "goodput_mbps", beats_lru},
      {"PopNetCod serves more from stores at the network's edge than LCE+LRU.", "edge_store_hit_rate", beats_lru},
      {"PopNetCod retrieves packets with less delay than LCE+LRU.", "delay_mean_ms", {{"lce-lru", "popnetcod"}}},
      {"PopNetCod delivers more segments at 1080p than LCE+LRU.", "share_1080p", beats_lru},
      {"With the largest store, PopNetCod takes more load off the source than LCE+LRU (the paper: up to 10 % more).",
       "source_load_reduction", beats_lru, true},
      {"Aggregation takes load off the source even under NoCache.", "source_load_reduction", {{"no-cache", ""}}},
  };
}

std::vector<Estimate> measure(const experiment::Outcome& paper, const Claim& claim, const std::string& higher,
                              const std::string& lower) {
  const Experiment& experiment = paper.experiment;
  const std::vector<std::string>& policies = experiment.axes[Experiment::policy_axis].values;
  const std::size_t sizes = experiment.axes[Experiment::size_axis].values.size();
  std::vector<Estimate> estimates;
  for (std::size_t size = claim.largest_store_only ? sizes - 1 : 0; size < sizes; ++size) {
    const auto cell = [&](const std::string& policy) {
      experiment::Point point(experiment.axes.size());
      point[Experiment::policy_axis] = static_cast<std::size_t>(std::ranges::find(policies, policy) - policies.begin());
      point[Experiment::size_axis] = size;
      return experiment.run_at(point);
    };
    estimates.push_back(lower.empty() ? paper.mean(cell(higher), claim.key)
                                      : paper.difference(cell(higher), cell(lower), claim.key));
  }
  return estimates;
}

}  // namespace

std::string verdict(std::span<const Estimate> must_be_positive) {
  if (std::ranges::any_of(must_be_positive,
                          [](const Estimate& estimate) { return estimate.half_width && estimate.high() <= 0; }))
    return "does not hold";
  return std::ranges::all_of(must_be_positive,
                             [](const Estimate& estimate) { return estimate.half_width && estimate.low() > 0; })
             ? "holds"
             : "undecided";
}

Table claims_table(const experiment::Outcome& paper) {
  Table table{{{"Verdict", "The paper's claim", "Measured"}}, 3};
  for (const Claim& claim : claims()) {
    const Presentation presentation(claim.key);
    std::vector<Estimate> all;
    std::vector<std::string> measured;
    for (const auto& [higher, lower] : claim.higher_and_lower) {
      const std::vector<Estimate> estimates = measure(paper, claim, higher, lower);
      all.insert(all.end(), estimates.begin(), estimates.end());
      const auto [least, most] = std::ranges::minmax(estimates, {}, &Estimate::mean);
      const bool is_difference = !lower.empty();
      const std::string range = presentation.format(least, is_difference) +
                                (least.mean == most.mean ? "" : " to " + presentation.format(most, is_difference));
      measured.push_back(fmt::format("{}{}: {} {}", higher, is_difference ? " − " + lower : "", range,
                                     is_difference && presentation.unit() == "%" ? "points" : presentation.unit()));
    }
    table.rows.push_back({verdict(all), claim.statement, presentation.label() + ", " + text::join(measured, "; ")});
  }
  return table;
}

}  // namespace popnetcod::report
