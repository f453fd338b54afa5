#include "report/distribution_figures.hpp"

#include <fmt/format.h>

#include "experiment/download_times.hpp"
#include "report/csv_columns.hpp"
#include "report/presentation.hpp"
#include "report/sweep_figures.hpp"
#include "report/variable.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Outcome;

constexpr std::size_t most_curves = 6;

/// Of a long list of numbers, a few at even steps from the first to the last. Otherwise all.
std::vector<std::size_t> cells_to_draw(const Outcome& outcome, const std::vector<std::size_t>& axes) {
  std::vector<std::size_t> all = outcome.cells();
  if (axes.size() != 1 || all.size() <= most_curves || Variable(outcome.experiment.axes[axes[0]]).positions.empty())
    return all;
  std::vector<std::size_t> some;
  for (std::size_t i = 0; i < most_curves; ++i) some.push_back(all[i * (all.size() - 1) / (most_curves - 1)]);
  return some;
}

/// Nothing if it would have no curve.
std::optional<Chart> distribution_chart(const Outcome& outcome, const std::vector<std::size_t>& axes,
                                        const std::vector<std::size_t>& cells, bool is_logarithmic) {
  Chart chart{.kind = Chart::Kind::lines,
              .x_label = "Download time (ms)",
              .y_label = Vocabulary::of(outcome).has_video ? "Cumulative share of segments (%)"
                                                           : "Cumulative share of requests (%)",
              .x_scale = is_logarithmic ? Chart::Scale::logarithmic : Chart::Scale::linear};
  std::optional<double> longest;
  for (auto& [series, own] : series_of(outcome.experiment, axes, cells)) {
    for (const double time : experiment::pooled_download_times(outcome, own[0])) {
      series.values.push_back({time, static_cast<double>(series.values.size())});
      longest = std::max(longest.value_or(0), time);
    }
    if (axes.size() == 1) series.style.dash = chart.series.size();  // Lines have no markers to tell them apart.
    chart.series.push_back(std::move(series));
  }
  if (!longest) return std::nullopt;
  if (*longest < many_milliseconds) return chart;
  chart.x_label = "Download time (s)";
  for (Chart::Series& series : chart.series) {
    for (Chart::Value& value : series.values) value.x /= 1000;
  }
  return chart;
}

}  // namespace

std::vector<Figure> distribution_figures(const Outcome& outcome, const View& view) {
  const experiment::Experiment& experiment = outcome.experiment;
  std::vector<std::size_t> axes = varied_axes(experiment);
  const std::vector<std::size_t> drawn = cells_to_draw(outcome, axes);
  const bool is_split = drawn.size() > most_curves && axes.size() > 1;
  if (is_split) std::erase(axes, view.x_axis);
  std::map<std::size_t, std::vector<std::size_t>> groups;
  for (const std::size_t cell : drawn) groups[is_split ? experiment.point(cell)[view.x_axis] : 0].push_back(cell);

  std::vector<Figure> figures;
  for (const auto& [value, cells] : groups) {
    std::optional<Chart> chart = distribution_chart(outcome, axes, cells, view.is_logarithmic);
    if (!chart) continue;
    // The file's name has only a number, so the figure itself says what it is of.
    const std::string with = is_split ? " with " + Variable(experiment.axes[view.x_axis]).phrases[value] : "";
    chart->x_label += with;
    figures.push_back(
        draw(*chart, is_split ? fmt::format("{}_{}", distribution_key, value + 1) : distribution_key,
             fmt::format("The distribution of download times{}, over the completed requests{}.{}", with,
                         experiment.seeds() > 1 ? " of all seeds" : "",
                         drawn.size() < outcome.cells().size() ? " Only six of the values are drawn." : "")));
  }
  return figures;
}

std::string missing_distributions(const Outcome& outcome) {
  std::size_t idle = 0;
  std::size_t unrecorded = 0;
  for (const auto& [run, results] : outcome.results) {
    if (results.download_time_percentiles_ms.empty())
      ++(experiment::value_of(results, "segments_completed") == 0 ? idle : unrecorded);
  }
  const std::string runs = text::counted(outcome.results.size(), "run");
  if (unrecorded > 0)
    return fmt::format(
        "{} of {} kept no distribution of download times; runs of a popnetcod before 1.2 get one if they are done "
        "again, with a new --out",
        unrecorded, runs);
  return idle == 0 ? "" : fmt::format("{} of {} completed no request, and so had no download times", idle, runs);
}

std::vector<double> read_download_times(const std::filesystem::path& folder) {
  std::vector<experiment::WeightedTime> times;
  read_columns(folder / "segments.csv", {"start_seconds", "end_seconds"}, [&](const Row& cells) {
    times.push_back({1000 * (text::parse_number(cells[1]) - text::parse_number(cells[0]))});
  });
  return experiment::percentiles_of(std::move(times));
}

}  // namespace popnetcod::report
