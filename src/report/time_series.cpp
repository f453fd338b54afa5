#include "report/csv_columns.hpp"
#include "report/run_figures.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

/// Means of neighbouring values, so that a long run's line stays light and legible.
void thin_out(std::vector<Chart::Value>& values) {
  const std::size_t group = divide_up(values.size(), 600);
  std::vector<Chart::Value> means;
  for (std::size_t first = 0; first < values.size(); first += group) {
    const auto members = std::span(values).subspan(first, std::min(group, values.size() - first));
    Chart::Value& mean = means.emplace_back(Chart::Value{members.back().x});
    for (const Chart::Value& member : members) mean.y += share(member.y, members.size());
  }
  values = std::move(means);
}

/// Events at one time share a mark.
std::vector<Chart::Mark> marks_of(const experiment::Experiment& experiment) {
  std::map<double, std::vector<std::string>> by_time;
  for (const std::string& item :
       text::split(experiment.scenario.contains("events") ? experiment.scenario.at("events") : "", ';')) {
    if (!item.empty())
      by_time[to_seconds(text::at("events", [&] { return scenario::LinkEvent::parse(item); }).time)].push_back(
          item.substr(item.find(' ') + 1));
  }
  std::vector<Chart::Mark> marks;
  for (const auto& [time, events] : by_time)
    marks.push_back({time, events.size() == 1 ? events[0] : text::counted(events.size(), "event")});
  return marks;
}

}  // namespace

std::vector<Figure> time_series_figures(const std::filesystem::path& folder, const experiment::Experiment& experiment) {
  const std::string& policy = experiment.axes[experiment::Experiment::policy_axis].values[0];
  Chart hits{Chart::Kind::lines, "Time (s)", "Hit rate (%)", {}, {{policy, style_of_policy(policy, 0)}}};
  Chart traffic{Chart::Kind::lines,
                "Time (s)",
                "Payload (Mbit/s)",
                {},
                {{"received by clients", {3, 0}}, {"sent by sources", {4, 1}}}};
  read_columns(folder / "timeseries.csv", {"time_seconds", "hit_rate", "client_mbps", "source_mbps"},
               [&](const Row& cells) {
                 const double time = text::parse_number(cells[0]);
                 if (const auto rate = number_if_any(cells[1])) hits.series[0].values.push_back({time, 100 * *rate});
                 for (std::size_t i = 0; i < 2; ++i)
                   traffic.series[i].values.push_back({time, text::parse_number(cells[2 + i])});
               });
  for (Chart::Series* series : {hits.series.data(), traffic.series.data(), &traffic.series[1]})
    thin_out(series->values);
  hits.marks = traffic.marks = marks_of(experiment);
  const std::string marks = hits.marks.empty() ? "" : " Upright lines are events.";
  return {draw(hits, "hit_rate", "Hit rate over time: the mean over the routers that received Interests." + marks),
          draw(traffic, "traffic", "Traffic over time." + marks)};
}

}  // namespace popnetcod::report
