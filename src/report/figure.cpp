#include "report/figure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/units.hpp"
#include "report/axes.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using Kind = Chart::Kind;

constexpr std::array known_policies{"popnetcod", "lce-lru", "lookahead", "lce-nolimit", "no-cache", "popnetcod-eager"};

/// With a `depth` below 1, mixed with white.
std::string colour_of(const Style& style, double depth = 1) {
  // Mostly Okabe and Ito's colours, which colour-blind readers can tell apart.
  constexpr std::array colours{0xd55e00U, 0x0072b2U, 0x009e73U, 0x000000U, 0x808080U, 0xcc79a7U,
                               0xe69f00U, 0x56b4e9U, 0x332288U, 0x882255U, 0x999933U};
  const auto channel = [&](unsigned shift) {
    return 255 - std::lround(depth * (255 - (colours[style.look % colours.size()] >> shift & 255U)));
  };
  return fmt::format("rgb '#{:02x}{:02x}{:02x}'", channel(16), channel(8), channel(0));
}

/// gnuplot has so many. When they come round again, the marker or the line's width changes.
constexpr std::size_t dashes = 5;

int marker_of(const Style& style) {
  constexpr std::array markers{7, 5, 9, 12, 10, 4, 6, 8, 13, 11, 2, 1, 3};
  return markers[(style.look + 5 * (style.dash / dashes)) % markers.size()];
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

/// A category's bars stand side by side.
double bar_width(const Chart& chart) { return std::min(0.6, 0.8 / static_cast<double>(chart.series.size())); }

std::string plot_of(const Chart& chart, std::size_t i) {
  const Chart::Series& series = chart.series[i];
  const std::string title = "title " + gnuplot_text(series.label);
  const std::string style = fmt::format("lc {} dt {} lw {}", colour_of(series.style), 1 + series.style.dash % dashes,
                                        2 + (chart.kind == Kind::lines ? 2 * (series.style.dash / dashes) : 0));
  if (chart.kind == Kind::lines) return fmt::format("$s{} using 1:2 with lines {} {}", i, style, title);
  if (chart.kind == Kind::stacked_bars) {
    // From light to dark, so that the order shows in greyscale.
    const double depth =
        chart.series.size() == 1 ? 1 : static_cast<double>(i) / static_cast<double>(chart.series.size() - 1);
    const auto channel = [&](double light, double dark) { return static_cast<int>(light + depth * (dark - light)); };
    return fmt::format(
        "$s{} using 1:2:($1-0.32):($1+0.32):5:($5+$2) with boxxyerror fs solid border lc rgb 'black' fc rgb "
        "'#{:02x}{:02x}{:02x}' {}",
        i, channel(226, 30), channel(236, 100), channel(247, 165), title);
  }
  if (chart.kind == Kind::bars) {
    // Where lines would differ in their dash, bars differ in their depth of colour.
    constexpr std::array depths{0.7, 0.25, 0.95, 0.45, 0.05};
    return fmt::format("$s{0} using 1:2:($1-{1}):($1+{1}):5:2 with boxxyerror fs solid border lc {2} fc {3} {4}", i,
                       0.45 * bar_width(chart), colour_of(series.style),
                       colour_of(series.style, depths[series.style.dash % depths.size()]), title);
  }
  return fmt::format("$s{} using 1:2 with linespoints {} pt {} ps 0.9 {}", i, style, marker_of(series.style), title);
}

// Arrows with flat heads: gnuplot's own error bars blank out what lies under their middle.
std::string intervals_of(const Chart& chart, std::size_t i) {
  const bool is_stacked = chart.kind == Kind::stacked_bars;
  return fmt::format("$s{} using {}:3:(0):($4-$3) with vectors heads size screen 0.008,90 fixed lc {} lw 1.2 notitle",
                     i, is_stacked ? fmt::format("($1+{})", i % 2 == 0 ? -0.08 : 0.08) : "1",
                     is_stacked || chart.kind == Kind::bars ? "rgb 'black'" : colour_of(chart.series[i].style));
}

Table data_of(const Chart& chart) {
  Table data{{{"series", chart.x_label, chart.y_label, "ci95_low", "ci95_high"}}};
  for (const Chart::Series& series : chart.series) {
    for (const auto& [x, y, half_width] : series.values)
      data.rows.push_back(
          {series.label, chart.categories.empty() ? exact(x) : chart.categories[static_cast<std::size_t>(x)], exact(y),
           half_width ? exact(y - *half_width) : "", half_width ? exact(y + *half_width) : ""});
  }
  return data;
}

/// Takes out what a logarithmic scale cannot show, or gives that scale up if nothing would be left. Returns a warning.
std::string fit_to_scale(Chart& chart, Chart::Scale Chart::* scale, double Chart::Value::* coordinate) {
  if (chart.*scale != Chart::Scale::logarithmic) return "";
  std::vector<Chart::Series> positive = chart.series;
  std::size_t dropped = 0;
  std::size_t kept = 0;
  for (Chart::Series& series : positive) {
    dropped += std::erase_if(series.values, [&](const Chart::Value& value) { return value.*coordinate <= 0; });
    kept += series.values.size();
  }
  if (kept == 0) {
    chart.*scale = Chart::Scale::linear;
    return "no value is above zero, so the scale is linear";
  }
  chart.series = std::move(positive);
  return dropped == 0 ? "" : "the logarithmic scale leaves out " + text::counted(dropped, "value") + " of zero or less";
}

/// A block for each series. Its columns are x, y, the ends of the interval, and the foot of a bar.
std::string data_blocks(const Chart& chart, const XAxis& x_axis, const YAxis& y_axis) {
  std::string blocks;
  std::vector<double> stacked(chart.categories.size());
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    const double from_middle = static_cast<double>(i) - static_cast<double>(chart.series.size() - 1) / 2;
    const double shift = chart.kind == Kind::bars ? from_middle * bar_width(chart) : 0;
    blocks += fmt::format("$s{} << END\n", i);
    for (const auto& [x, y, half_width] : chart.series[i].values) {
      const double below = chart.kind == Kind::stacked_bars ? stacked[static_cast<std::size_t>(x)] : 0;
      if (chart.kind == Kind::stacked_bars) stacked[static_cast<std::size_t>(x)] += y;
      const auto end = [&, top = below + y](double reach) {
        return std::clamp(top + reach, y_axis.bottom, y_axis.top);
      };
      blocks += fmt::format("{} {} {} {} {}\n", (x == 0 ? x_axis.place_of_zero : x) + shift, y,
                            end(-half_width.value_or(0)), end(half_width.value_or(0)), y_axis.floor + below);
    }
    blocks += "END\n";
  }
  return blocks;
}

std::string plot_command(const Chart& chart) {
  std::vector<std::string> plots;
  std::vector<std::string> intervals;
  for (std::size_t i = 0; i < chart.series.size(); ++i) {
    plots.push_back(plot_of(chart, i));
    const bool ends_at_100 = chart.kind == Kind::stacked_bars && i + 1 == chart.series.size();
    if (!ends_at_100 &&
        std::ranges::any_of(chart.series[i].values, [](const Chart::Value& value) { return value.half_width > 0; }))
      intervals.push_back(intervals_of(chart, i));
  }
  plots.insert(chart.categories.empty() ? plots.begin() : plots.end(), intervals.begin(), intervals.end());
  return "plot " + (plots.empty() ? "NaN notitle" : text::join(plots, ", \\\n     ")) + "\n";
}

/// Sets the legend in rows above the plot, and makes room for it.
void add_key(const Chart& chart, Figure& figure) {
  std::size_t longest = 0;
  for (const Chart::Series& series : chart.series) longest = std::max(longest, series.label.size());
  const bool is_small = longest > 36 || chart.series.size() > 6;
  const std::size_t columns = std::clamp<std::size_t>((is_small ? 64 : 48) / (longest + 6), 1, 4);
  const std::size_t rows = divide_up(chart.series.size(), columns);
  // A vertical legend that is taller than the plot would be broken into columns that do not fit.
  const std::string layout = columns == 1 ? "horizontal maxcols 1" : fmt::format("vertical maxrows {}", rows);
  figure.commands += fmt::format("set key tmargin center {} Left reverse samplen {}{}\n", layout,
                                 !chart.categories.empty() ? 1
                                 : columns == 1            ? 4
                                                           : 2,
                                 is_small ? " font ',12'" : "");
  figure.commands += fmt::format("set tmargin {}\n", 1.2 + (is_small ? 0.8 : 1) * static_cast<double>(rows));
  figure.height += (is_small ? 19 : 24) * rows;
  figure.width = std::max(figure.width, 8 * longest + 176);
}

/// gnuplot's own margins would squash the plot, and cut the first label off.
void make_room(const XAxis::Slant& slant, const std::string& x_label, Figure& figure) {
  figure.height += static_cast<std::size_t>(slant.down);
  const auto height = static_cast<double>(figure.height);
  figure.commands += fmt::format(
      "set bmargin at screen {:.3f}\nset lmargin at screen {:.3f}\nset rmargin 2\nunset xlabel\n"
      "set label {} at graph 0.5, screen {:.3f} center\n",
      (56 + slant.down) / height, std::max(100.0, 30 + slant.left) / static_cast<double>(figure.width),
      gnuplot_text(x_label), 16 / height);
}

}  // namespace

Style style_of_policy(const std::string& policy, std::size_t position) {
  const auto known = static_cast<std::size_t>(std::ranges::find(known_policies, policy) - known_policies.begin());
  return {known < known_policies.size() ? known : known + position, 0};
}

Style style_among_policies(const std::vector<std::string>& policies, std::size_t position) {
  const auto is_known = [](const std::string& policy) { return std::ranges::count(known_policies, policy) > 0; };
  if (is_known(policies[position])) return style_of_policy(policies[position], 0);
  auto earlier = std::ranges::count(std::span(policies).first(position), false, is_known);
  for (std::size_t look = 0;; ++look) {
    const bool is_taken = look < known_policies.size() && std::ranges::count(policies, known_policies[look]) > 0;
    if (!is_taken && earlier-- == 0) return {look, 0};
  }
}

Style style_of_protocol(const std::string& coding) {
  constexpr std::array protocols{"false", "true", "fan-out", "lanes"};
  return {static_cast<std::size_t>(std::ranges::find(protocols, coding) - protocols.begin()), 0};
}

Figure draw(Chart chart, std::string name, std::string caption) {
  Figure figure{std::move(name), std::move(caption), data_of(chart), {}};
  figure.warning = fit_to_scale(chart, &Chart::x_scale, &Chart::Value::x);
  figure.warning += fit_to_scale(chart, &Chart::y_scale, &Chart::Value::y);
  if (!figure.warning.empty()) figure.caption += " Here " + figure.warning + ".";
  const bool needs_key = chart.series.size() > 1;
  std::erase_if(chart.series, [](const Chart::Series& series) { return series.values.empty(); });
  const XAxis x_axis = x_axis_of(chart);
  const YAxis y_axis = y_axis_of(chart);
  if (x_axis.place_of_zero > 0) figure.caption += " The x axis is logarithmic, with 0 set apart.";
  constexpr std::size_t label_width = 30;
  figure.commands =
      data_blocks(chart, x_axis, y_axis) +
      fmt::format(
          "set xlabel {} offset 0,0.6\nset ylabel {} offset {},0\nset border 3\nset tics nomirror out scale 0.5\n"
          "set xtics offset 0,0.3\nset grid ytics lc rgb '#d8d8d8' lt 1\nunset key\n",
          gnuplot_text(chart.x_label), gnuplot_lines(chart.y_label, label_width),
          chart.y_label.size() > label_width ? -0.5 : 0.3);
  if (needs_key && !chart.series.empty()) add_key(chart, figure);
  if (x_axis.slant) make_room(*x_axis.slant, chart.x_label, figure);
  figure.commands += x_axis.commands + y_axis.commands + marks_of(chart) + plot_command(chart);
  return figure;
}

std::string gnuplot_lines(std::string_view text, std::size_t width) {
  const std::size_t middle = text.size() / 2;
  const std::size_t before = text.rfind(' ', middle);
  const std::size_t after = text.find(' ', middle);
  std::size_t blank = before != std::string_view::npos && middle - before <= after - middle ? before : after;
  if (const std::size_t colon = text.find(": "); colon < width) blank = colon + 1;
  if (text.size() <= width || blank == std::string_view::npos) return gnuplot_text(text);
  std::string first = gnuplot_text(text.substr(0, blank));
  first.pop_back();
  return first + "\\n" + gnuplot_text(text.substr(blank + 1)).substr(1);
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
