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

constexpr std::size_t most_lines = 6;

/// A line for each of the first classes that has a value in its column.
Chart by_class(const std::filesystem::path& folder, const experiment::Experiment& experiment, const std::string& column,
               std::string label) {
  Row columns{"time_seconds"};
  Chart chart{Chart::Kind::lines, "Time (s)", std::move(label)};
  for (const auto& [key, value] : experiment.scenario) {
    if (!key.starts_with("demand.") || !key.ends_with(".arrivals") || chart.series.size() == most_lines) continue;
    const std::size_t position = chart.series.size();
    const std::string name = text::split(key, '.')[1];
    chart.series.push_back({name, {position, position}});
    columns.push_back("demands." + name + "." + column);
  }
  if (chart.series.empty()) {
    chart.series.push_back({"all clients", {}});
    columns.push_back(column);
  }
  const auto read = [&](const Row& cells) {
    for (std::size_t i = 0; i < chart.series.size(); ++i) {
      if (const auto value = number_if_any(cells[i + 1]))
        chart.series[i].values.push_back({text::parse_number(cells[0]), *value});
    }
  };
  read_columns(folder / "timeseries.csv", columns, read, chart.series.size());
  std::erase_if(chart.series, [](const Chart::Series& series) { return series.values.empty(); });
  return chart;
}

bool has_changing_window(const Chart& windows, const experiment::Experiment& experiment) {
  const auto is_not = [&](const std::string& key, std::string_view value) {
    return experiment.scenario.contains(key) && experiment.scenario.at(key) != value;
  };
  return !windows.series.empty() && (is_not("client.control", "fixed") || is_not("client.adaptive_window", "false"));
}

/// The directions of links that held the most packets, over the times of `like`.
Chart longest_queues(const std::filesystem::path& folder, const Chart::Series& like) {
  Chart chart{Chart::Kind::lines, "Time (s)", "Queue (packets)"};
  if (!std::filesystem::exists(folder / "queues.csv")) return chart;
  const auto read = [&](const auto& take) {
    read_columns(folder / "queues.csv", {"time_seconds", "from", "to", "packets"}, [&](const Row& cells) {
      take(cells[1] + " to " + cells[2], text::parse_number(cells[0]), text::parse_number(cells[3]));
    });
  };
  std::map<std::string, double> sums;
  read([&](const std::string& link, double /*time*/, double packets) { sums[link] += packets; });
  std::vector<std::pair<std::string, double>> longest(sums.begin(), sums.end());
  std::ranges::stable_sort(longest, std::greater<>(), &std::pair<std::string, double>::second);
  for (const auto& [link, sum] : longest) {
    const std::size_t position = chart.series.size();
    if (position == most_lines || sum == 0 || sum < longest[0].second / 50) break;
    chart.series.push_back({link, {position, position}});
    for (const Chart::Value& value : like.values) chart.series.back().values.push_back({value.x, 0});
  }
  read([&](const std::string& link, double time, double packets) {
    const auto series = std::ranges::find(chart.series, link, &Chart::Series::label);
    if (series == chart.series.end()) return;
    const auto value = std::ranges::lower_bound(series->values, time, {}, &Chart::Value::x);
    if (value != series->values.end()) value->y = packets;
  });
  return chart;
}

/// A slow start's one peak would flatten all the rest. Returns what the caption must add.
std::string cut_off_peak(Chart& chart) {
  std::vector<double> values;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Value& value : series.values) values.push_back(value.y);
  }
  std::ranges::sort(values);
  const double usual = values[values.size() * 98 / 100];
  if (usual == 0 || values.back() < 4 * usual) return "";
  chart.y_limit = 1.5 * usual;
  return fmt::format(" The axis cuts off a peak of {:.0f}.", values.back());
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
                 for (std::size_t i = 0; i < 2; ++i) {
                   if (const auto rate = number_if_any(cells[2 + i])) traffic.series[i].values.push_back({time, *rate});
                 }
               });
  Chart requests{Chart::Kind::lines, "Time (s)", "Request hit ratio (%)", {}, {{policy, style_of_policy(policy, 0)}}};
  if (traffic.series[0].values.empty()) {  // It is of the request engine.
    read_columns(
        folder / "timeseries.csv", {"time_seconds", "request_hit_ratio"},
        [&](const Row& cells) {
          if (const auto ratio = number_if_any(cells[1]))
            requests.series[0].values.push_back({text::parse_number(cells[0]), 100 * *ratio});
        },
        1);
  }
  Chart rates = by_class(folder, experiment, "useful_mbps", "Useful payload (Mbit/s)");
  Chart windows = by_class(folder, experiment, "window", "Window (Interests)");
  Chart queues = longest_queues(folder, traffic.series[0]);

  std::vector<Figure> figures;
  const auto add = [&, marks = marks_of(experiment)](Chart& chart, const std::string& name,
                                                     const std::string& caption) {
    for (Chart::Series& series : chart.series) thin_out(series.values);
    chart.marks = marks;
    figures.push_back(draw(chart, name, caption + (marks.empty() ? "" : " Upright lines are events.")));
  };
  const std::string some = " At most six are shown.";
  if (!requests.series[0].values.empty())
    add(requests, "request_hit_ratio", "The share of requests that some store served, over time.");
  add(hits, "hit_rate", "Hit rate over time: the mean over the routers that received Interests.");
  if (!traffic.series[0].values.empty()) add(traffic, "traffic", "Traffic over time.");
  if (rates.series.size() > 1)
    add(rates, "class_rates",
        "The rate of each class of demand, over all its clients." + (rates.series.size() == most_lines ? some : ""));
  if (has_changing_window(windows, experiment))
    add(windows, "windows",
        "The window of each class of demand: the mean over its clients that have a request open." +
            cut_off_peak(windows));
  if (!queues.series.empty())
    add(queues, "queues",
        (queues.series.size() == 1 ? "The queue from " + queues.series[0].label : "The longest queues") +
            ", at the end of each period." + cut_off_peak(queues));
  return figures;
}

}  // namespace popnetcod::report
