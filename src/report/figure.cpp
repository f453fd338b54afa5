#include "report/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "base/units.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using Kind = Chart::Kind;

constexpr std::array known_policies{"popnetcod", "lce-lru", "lookahead", "lce-nolimit", "no-cache", "popnetcod-eager"};

std::string colour_of(const Style& style) {
  // Mostly Okabe and Ito's colours, which colour-blind readers can tell apart.
  constexpr std::array colours{"#d55e00", "#0072b2", "#009e73", "#000000", "#808080", "#cc79a7",
                               "#e69f00", "#56b4e9", "#332288", "#882255", "#999933"};
  return fmt::format("lc rgb '{}'", colours[style.look % colours.size()]);
}

int marker_of(const Style& style) {
  constexpr std::array markers{7, 5, 9, 12, 10, 4, 6, 8, 13, 11, 2, 1, 3};
  return markers[style.look % markers.size()];
}

std::string tic(const std::string& label, double x) {
  std::string format;  // A tic's label is a printf format.
  for (const char c : label) format.append(c == '%' ? 2 : 1, c);
  return fmt::format("{} {}", gnuplot_text(format), x);
}

std::string x_axis(const Chart& chart) {
  std::vector<std::string> tics;
  if (!chart.categories.empty()) {
    std::size_t longest = 0;
    for (const std::string& category : chart.categories) {
      longest = std::max(longest, category.size());
      tics.push_back(tic(category.size() > 30 ? text::tail(category, 27) : category, static_cast<double>(tics.size())));
    }
    const bool crowded = (longest + 1) * tics.size() > 50;
    return fmt::format("set xrange [-0.6:{}]\nset xtics ({}){}\n", static_cast<double>(tics.size()) - 0.4,
                       text::join(tics, ", "), crowded ? " rotate by 35 right" : "");
  }
  std::set<double> xs;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Value& value : series.values) xs.insert(value.x);
  }
  if (chart.kind == Kind::lines || xs.size() < 2) return "set xrange [0:*]\n";
  const double least = *xs.begin();
  const double most = *xs.rbegin();
  const bool logarithmic = least > 0 && most >= 30 * least && xs.size() > 2;
  const double margin = 0.06 * (most - least);
  double closest = HUGE_VAL;
  for (auto x = std::next(xs.begin()); x != xs.end(); ++x)
    closest = std::min(closest, logarithmic ? std::log(*x / *std::prev(x)) / std::log(most / least)
                                            : (*x - *std::prev(x)) / (most - least));
  for (const double x : xs) tics.push_back(tic(fmt::format("{:.9g}", x), x));
  return (logarithmic ? fmt::format("set logscale x\nset xrange [{}:{}]\n", least / 1.3, most * 1.3)
                      : fmt::format("set xrange [{}:{}]\n", least - margin, most + margin)) +
         (closest >= 0.12 ? fmt::format("set xtics ({})\n", text::join(tics, ", ")) : "");
}

std::string y_axis(const Chart& chart) {
  if (chart.kind == Kind::stacked_bars) return "set yrange [0:100]\n";
  double lowest = 0;
  double highest = 0;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Value& value : series.values) {
      lowest = std::min(lowest, value.y < 0 ? value.y - value.half_width.value_or(0) : 0);
      highest = std::max(highest, value.y + value.half_width.value_or(0));
    }
  }
  const double top = highest > 0 ? 1.08 * highest : 1;
  return fmt::format("set yrange [{}:{}]\nset format y '{}'\n", 1.08 * lowest,
                     chart.y_label.ends_with("(%)") ? std::min(top, 102.0) : top, top >= 1e5 ? "%.1s%c" : "%g");
}

std::string marks_of(const Chart& chart) {
  std::string commands;
  for (const Chart::Mark& mark : chart.marks) {
    commands += fmt::format("set arrow from {0}, graph 0 to {0}, graph 1 nohead dt 3 lc rgb '#606060'\n", mark.x);
    if (chart.marks.size() <= 12)  // More could not be read.
      commands += fmt::format("set label {} at {}, graph 0.03 rotate by 90 offset -0.6,0 font ',11' front\n",
                              gnuplot_text(mark.label.size() > 40 ? text::tail(mark.label, 37) : mark.label), mark.x);
  }
  return commands;
}

std::string plot_of(const Chart& chart, std::size_t i) {
  const Chart::Series& series = chart.series[i];
  const std::string title = "title " + gnuplot_text(series.label);
  const std::string style = fmt::format("{} dt {} lw 2", colour_of(series.style), 1 + series.style.dash % 5);
  if (chart.kind == Kind::lines) return fmt::format("$s{} using 1:2 with lines {} {}", i, style, title);
  if (chart.kind == Kind::stacked_bars) {
    // From light to dark, so that the order shows in greyscale.
    const double depth =
        chart.series.size() == 1 ? 1 : static_cast<double>(i) / static_cast<double>(chart.series.size() - 1);
    const auto channel = [&](double light, double dark) { return static_cast<int>(light + depth * (dark - light)); };
    return fmt::format(
        "$s{} using 1:2:($1-0.32):($1+0.32):4:($4+$2) with boxxyerror fs solid border lc rgb 'black' fc rgb "
        "'#{:02x}{:02x}{:02x}' {}",
        i, channel(226, 30), channel(236, 100), channel(247, 165), title);
  }
  return fmt::format("$s{} using 1:2 with {} {} pt {} ps 0.9 {}", i,
                     chart.kind == Kind::markers ? "points" : "linespoints", style, marker_of(series.style), title);
}

}  // namespace

Style style_of_policy(const std::string& policy, std::size_t position) {
  const auto known = static_cast<std::size_t>(std::ranges::find(known_policies, policy) - known_policies.begin());
  return {known < known_policies.size() ? known : known + position, 0};
}

Figure draw(const Chart& chart, std::string name, std::string caption) {
  Figure figure{
      std::move(name), std::move(caption), {{{"series", chart.x_label, chart.y_label, "ci95_low", "ci95_high"}}}, {}};
  std::vector<std::string> plots;
  std::vector<std::string> intervals;
  std::vector<double> stacked(chart.categories.size());
  std::size_t longest_label = 0;
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const Chart::Series& series = chart.series[i];
    if (series.values.empty()) continue;
    figure.commands += fmt::format("$s{} << END\n", i);
    for (const Chart::Value& value : series.values) {
      const auto category = static_cast<std::size_t>(std::lround(value.x));
      const double below =
          chart.kind == Kind::stacked_bars ? std::exchange(stacked[category], stacked[category] + value.y) : 0;
      figure.commands += fmt::format("{} {} {} {}\n", value.x, value.y, value.half_width.value_or(0), below);
      figure.data.rows.push_back({series.label, chart.categories.empty() ? exact(value.x) : chart.categories[category],
                                  exact(value.y), value.half_width ? exact(value.y - *value.half_width) : "",
                                  value.half_width ? exact(value.y + *value.half_width) : ""});
    }
    figure.commands += "END\n";
    longest_label = std::max(longest_label, series.label.size());
    plots.push_back(plot_of(chart, i));
    if (!series.values.front().half_width) continue;
    const bool bars = chart.kind == Kind::stacked_bars;
    // Arrows with flat heads: gnuplot's own error bars blank out what lies under their middle.
    intervals.push_back(
        fmt::format("$s{} using {}:($4+$2-$3):(0):(2*$3) with vectors heads size screen 0.008,90 fixed {} lw 1 notitle",
                    i, bars ? fmt::format("($1+{})", i % 2 == 0 ? -0.08 : 0.08) : "1",
                    bars ? "lc rgb 'black'" : colour_of(series.style)));
  }
  if (chart.kind == Kind::stacked_bars && !intervals.empty()) intervals.pop_back();  // The top is always 100.
  plots.insert(chart.kind == Kind::stacked_bars ? plots.end() : plots.begin(), intervals.begin(), intervals.end());
  figure.key_rows =
      longest_label == 0 ? 0 : divide_up(chart.series.size(), std::max<std::size_t>(1, 48 / (longest_label + 6)));
  figure.commands += fmt::format(
      "set xlabel {} offset 0,0.6\nset ylabel {} offset 0.3,0\nset border 3\nset tics nomirror out scale 0.5\nset "
      "xtics offset 0,0.3\nset grid ytics lc rgb '#d8d8d8' lt 1\n{}\n",
      gnuplot_text(chart.x_label), gnuplot_text(chart.y_label),
      longest_label == 0
          ? "unset key"
          : "set key above Left reverse samplen 2" + std::string(longest_label > 36 ? " font ',12'" : ""));
  figure.commands += x_axis(chart) + y_axis(chart) + marks_of(chart) + "plot " +
                     (plots.empty() ? "NaN notitle" : text::join(plots, ", \\\n     ")) + "\n";
  return figure;
}

// gnuplot expands backticks and macros before it reads escapes, so an escaped character is never special.
// Doubling the quotes of a single-quoted string would not do: it misreads two in a row.
std::string gnuplot_text(std::string_view text) {
  std::string escaped;
  char previous = 0;
  for (const char c : text::printable(text)) {
    if (c == '#' && previous == '&') escaped.push_back(' ');  // "&#x" would reach an SVG as markup.
    escaped += std::string_view("\"'`@\\#;").find(c) == std::string_view::npos ? std::string(1, c)
                                                                               : fmt::format("\\{:04o}", c);
    previous = c;
  }
  return '"' + escaped + '"';
}

}  // namespace popnetcod::report
