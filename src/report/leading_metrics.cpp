#include "report/leading_metrics.hpp"

#include <algorithm>
#include <cmath>

#include "measure/metrics.hpp"
#include "report/presentation.hpp"
#include "report/variable.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Outcome;
using KeyList = std::vector<std::string>;

/// The gap between the extreme means, from 0 to about 1. It is 0 if it is slight, or could well be chance.
double movement_of(const Outcome& outcome, const std::string& key) {
  const auto extremes = extreme_cells(outcome, key);
  if (!extremes) return 0;
  const experiment::Estimate gap = outcome.difference(extremes->second, extremes->first, key);
  // With two or three seeds a 95 % interval is so wide that it would hide most effects.
  if (gap.mean <= 2 * gap.standard_error) return 0;
  const double low = outcome.mean(extremes->first, key).mean;
  const double high = outcome.mean(extremes->second, key).mean;
  // A rise from 90 % to 95 % halves the misses, while one from 0.1 % to 0.2 % changes little.
  const double scale = Presentation(key).unit() == "%" ? std::max(std::min(high, 1 - low), 0.2)
                                                       : std::max(std::abs(low), std::abs(high));
  return high - low < 0.02 * scale ? 0 : std::min((high - low) / scale, 1.0);
}

/// Whether two metrics are within this share of each other in every cell.
bool are_alike(const Outcome& outcome, const std::string& one, const std::string& other, double tolerance) {
  return std::ranges::all_of(outcome.cells(), [&](std::size_t cell) {
    const double mean = outcome.mean(cell, one).mean;
    return std::abs(mean - outcome.mean(cell, other).mean) <= tolerance * std::abs(mean);
  });
}

/// Whether it is only a matter of how packets travel, and not of what stores keep.
bool varies_only_transport(const experiment::Experiment& experiment) {
  const std::vector<std::size_t> axes = varied_axes(experiment);
  return !axes.empty() && std::ranges::all_of(axes, [&](std::size_t axis) {
    return text::Globs("coding,code.*,protocol.*,link.*,links.*,events,client.*,forwarding.*,video.abr,red.*,codel.*")
        .match(experiment.axes[axis].key);
  });
}

/// What most studies are after, without those that would repeat another.
KeyList usual_metrics(const Outcome& outcome) {
  KeyList keys = text::split(varies_only_transport(outcome.experiment)
                                 ? "goodput_mbps,throughput_mbps,download_time_mean_ms,source_load_reduction,"
                                   "request_hit_ratio,hit_rate,delay_mean_ms,byte_hit_ratio"
                                 : "request_hit_ratio,byte_hit_ratio,hit_rate,goodput_mbps,source_load_reduction,"
                                   "delay_mean_ms,download_time_mean_ms,throughput_mbps",
                             ',');
  // A video's segment is seldom a hit as a whole.
  if (Vocabulary::of(outcome).has_video) std::erase_if(keys, [](const auto& key) { return key.ends_with("_ratio"); });
  if (are_alike(outcome, "byte_hit_ratio", "request_hit_ratio", 0.02)) std::erase(keys, "byte_hit_ratio");
  // Goodput is of completed requests alone, and says little where they overlap.
  if (are_alike(outcome, "throughput_mbps", "goodput_mbps", 0.25)) std::erase(keys, "throughput_mbps");
  // With objects of one packet, the two are one.
  if (are_alike(outcome, "delay_mean_ms", "download_time_mean_ms", 0.02))
    std::erase(keys, varies_only_transport(outcome.experiment) ? "delay_mean_ms" : "download_time_mean_ms");
  std::erase_if(keys, [&](const std::string& key) { return outcome.largest(key).value_or(0) == 0; });
  return keys;
}

/// What explains the usual ones, or is felt besides.
KeyList explaining_metrics(const KeyList& all) {
  KeyList keys{"requests_failed", "stall_seconds", "repairs", "timeouts", "queue_delay_mean_ms", "queue_drops"};
  if (!all.empty() && all.back().starts_with(experiment::share_prefix)) keys.push_back(all.back());
  for (const std::string& key : all) {
    if (text::fits("demands.*.throughput_mbps", key)) keys.push_back(key);
  }
  keys.insert(keys.end(), {"non_innovative_share", "marks", "nacks"});
  return keys;
}

}  // namespace

std::optional<std::pair<std::size_t, std::size_t>> extreme_cells(const Outcome& outcome, const std::string& key) {
  std::vector<std::pair<double, std::size_t>> means;
  for (const std::size_t cell : outcome.cells()) {
    if (const experiment::Estimate mean = outcome.mean(cell, key); mean.count > 0) means.emplace_back(mean.mean, cell);
  }
  if (means.empty()) return std::nullopt;
  const auto [lowest, highest] = std::ranges::minmax(means);
  return std::pair{lowest.second, highest.second};
}

std::vector<std::string> moved_metrics(const Outcome& outcome) {
  const KeyList all = outcome.keys();
  const Vocabulary vocabulary = Vocabulary::of(outcome);
  std::map<std::string, double> movements;
  for (const std::string& key : all) {
    const measure::Metric* const metric = measure::find_metric(key);
    if (vocabulary.covers(key) && (metric == nullptr || metric->kind != measure::Metric::Kind::cost))
      movements[key] = movement_of(outcome, key);
  }
  KeyList usual = usual_metrics(outcome);
  double strongest = 0;
  for (const std::string& key : usual) strongest = std::max(strongest, movements[key]);
  std::erase_if(usual, [&](const std::string& key) { return movements[key] == 0; });
  // Those that move little beside the strongest go last.
  std::ranges::stable_partition(usual,
                                [&](const std::string& key) { return movements[key] >= std::min(0.1, strongest / 4); });

  const KeyList first(usual.begin(), usual.begin() + std::min<std::ptrdiff_t>(4, std::ssize(usual)));
  const KeyList of_paths{"download_time_p95_ms", "delay_p95_ms", "startup_delay_seconds", "hops_mean", "link_load_max"};
  KeyList moved;
  for (const KeyList& keys : {first, explaining_metrics(all), usual, of_paths, all}) {
    for (const std::string& key : keys) {
      // With whole objects or a single store, several measures of hits are one and the same.
      const auto is_twin = [&](const std::string& other) {
        return Presentation(key).unit() == "%" && are_alike(outcome, key, other, 1e-9);
      };
      if (std::exchange(movements[key], 0) > 0 && std::ranges::none_of(moved, is_twin)) moved.push_back(key);
    }
  }
  return moved;
}

std::vector<std::string> leading_metrics(const Outcome& outcome, std::size_t least, std::size_t most) {
  KeyList keys = moved_metrics(outcome);
  keys.resize(std::min(keys.size(), most));
  for (const std::string& key : usual_metrics(outcome)) {
    if (keys.size() < least && std::ranges::count(keys, key) == 0) keys.push_back(key);
  }
  return keys;
}

}  // namespace popnetcod::report
