#include "report/axes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "text/words.hpp"

namespace popnetcod::report {
namespace {

/// About as many characters fit along the x axis.
constexpr double characters_across = 40;

std::string tic(const std::string& label, double place, std::size_t width = SIZE_MAX) {
  std::string format;  // A tic's label is a printf format.
  for (const char c : label) format.append(c == '%' ? 2 : 1, c);
  return fmt::format("{} {}", gnuplot_lines(format, width), place);
}

std::string tic_label(double value, double largest) {
  for (const auto& [size, prefix] : {std::pair{1e9, "G"}, {1e6, "M"}, {1e3, "k"}}) {
    if (largest >= 1e5 && value >= size) return fmt::format("{:.9g}{}", value / size, prefix);
  }
  return fmt::format("{:.9g}", value);
}

std::string tics_at(char axis, const std::vector<double>& values) {
  std::vector<std::string> tics;
  for (const double value : values) tics.push_back(tic(tic_label(value, values.back()), value));
  return fmt::format("set {}tics ({})\n", axis, text::join(tics, ", "));
}

/// From below `least` to above `most`: powers of ten, and the more numbers between them the shorter the span is.
std::vector<double> round_numbers_around(double least, double most) {
  const double decades = std::log10(most / least);
  std::vector steps{1.0};
  if (decades < 2.3) steps = {1, 2, 5};
  if (decades < 0.5) steps = {1, 1.5, 2, 3, 4, 5, 6, 8};
  std::vector<double> numbers;
  for (auto power = static_cast<int>(std::floor(std::log10(least))) - 1; numbers.empty() || numbers.back() <= most;) {
    for (const double step : steps) {
      const double number = step * std::pow(10.0, power);
      if (number < least) numbers.clear();
      if (numbers.empty() || numbers.back() <= most) numbers.push_back(number);
    }
    power += 1 + static_cast<int>(decades / 8);
  }
  return numbers;
}

std::string logarithmic_axis(char axis, const std::vector<double>& tics) {
  // gnuplot can drop a tic that lies exactly at an end.
  return fmt::format("set logscale {0}\nset {0}range [{1}:{2}]\n", axis, 0.999 * tics.front(), 1.001 * tics.back()) +
         tics_at(axis, tics);
}

XAxis::Slant slant_of(const std::vector<std::string>& categories) {
  constexpr double down_a_character = 3.8;  // Pixels.
  constexpr double left_a_character = 5.4;
  const double slot = 400 / (static_cast<double>(categories.size()) + 0.2);
  XAxis::Slant slant;
  for (double place = 0.6; const std::string& category : categories) {
    const auto characters = static_cast<double>(std::min<std::size_t>(category.size(), 30));
    slant.down = std::max(slant.down, down_a_character * characters);
    slant.left = std::max(slant.left, left_a_character * characters - slot * place++);
  }
  return slant;
}

/// Labels that do not fit side by side are made smaller, then broken in two, and at last slanted.
XAxis category_axis(const std::vector<std::string>& categories) {
  std::size_t longest = 0;
  std::size_t longest_word = 0;
  for (const std::string& category : categories) {
    longest = std::max(longest, category.size());
    for (const std::string_view word : text::words(category)) longest_word = std::max(longest_word, word.size());
  }
  const double slot = characters_across / (static_cast<double>(categories.size()) + 0.2);
  const bool is_small = static_cast<double>(longest) + 1 > slot;
  const auto room = static_cast<std::size_t>(is_small ? 1.2 * slot : slot);
  const bool is_slanted = longest_word >= room || longest > 2 * room - 2;
  std::vector<std::string> tics;
  for (const std::string& category : categories)
    tics.push_back(tic(category.size() > 30 ? text::tail(category, 27) : category, static_cast<double>(tics.size()),
                       is_slanted ? SIZE_MAX : room - 1));
  XAxis axis{fmt::format("set xrange [-0.6:{}]\nset xtics ({}) scale 0{}{}\n{}", static_cast<double>(tics.size()) - 0.4,
                         text::join(tics, ", "), is_small ? " font ',13'" : "", is_slanted ? " rotate by 35 right" : "",
                         !is_slanted && longest >= room ? "set xlabel offset 0,-0.3\nset bmargin 4.2\n" : "")};
  if (is_slanted) axis.slant = slant_of(categories);
  return axis;
}

/// A round distance that gives at most six tics, since gnuplot's own can be too close for their labels.
double tic_distance(double span) {
  const double power = std::pow(10.0, std::floor(std::log10(span / 5)));
  for (const double step : {1.0, 2.0, 5.0}) {
    if (5.5 * step * power >= span) return step * power;
  }
  return 10 * power;
}

/// The narrowest gap between neighbours, as a share of the whole span.
double closest_gap(const std::vector<double>& places) {
  double closest = HUGE_VAL;
  for (std::size_t i = 1; i < places.size(); ++i) closest = std::min(closest, places[i] - places[i - 1]);
  return closest / (places.back() - places.front());
}

/// For two or more values of a setting. It is logarithmic if that spreads them much more evenly.
XAxis axis_of_values(const std::vector<double>& values) {
  const std::vector<double> positive(std::ranges::upper_bound(values, 0.0), values.end());
  const bool has_zero = values.front() == 0;
  std::size_t longest = 0;
  for (const double value : values) longest = std::max(longest, tic_label(value, values.back()).size());
  const auto has_room = [&](double gap) { return gap * characters_across >= static_cast<double>(longest) + 1.5; };

  const double linear_gap = closest_gap(values);
  if (values.front() >= 0 && values.size() > 2 && positive.back() >= 8 * positive.front()) {
    const double span = positive.back() / positive.front();
    const double step = std::pow(span, std::max(0.2, 1 / static_cast<double>(positive.size())));
    const double place_of_zero = positive.front() / step;
    std::vector<double> logarithms;
    for (const double value : values) logarithms.push_back(std::log(value == 0 ? place_of_zero : value));
    const double gap = closest_gap(logarithms);
    if (gap > 1.5 * linear_gap && (!has_zero || linear_gap < 0.05)) {
      std::vector<double> tics = has_room(gap) ? positive : round_numbers_around(positive.front(), positive.back());
      if (tics.front() < positive.front()) tics.erase(tics.begin());
      const double margin = std::exp(0.06 * (logarithms.back() - logarithms.front()));
      std::string commands = fmt::format("set logscale x\nset xrange [{}:{}]\n", std::exp(logarithms.front()) / margin,
                                         positive.back() * margin) +
                             tics_at('x', tics);
      if (has_zero)
        commands += fmt::format("set xtics add ({})\nset label '//' at {}, graph 0 center front\n",
                                tic("0", place_of_zero), place_of_zero * std::sqrt(step));
      return {commands, has_zero ? place_of_zero : 0};
    }
  }
  const double margin = 0.06 * (values.back() - values.front());
  return {fmt::format("set xrange [{}:{}]\n", values.front() - margin, values.back() + margin) +
          (has_room(linear_gap) ? tics_at('x', values)
                                : fmt::format("set xtics {}\n", tic_distance(values.back() - values.front())))};
}

}  // namespace

XAxis x_axis_of(const Chart& chart) {
  if (!chart.categories.empty()) return category_axis(chart.categories);
  std::set<double> xs;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Value& value : series.values) xs.insert(value.x);
  }
  if (chart.x_scale == Chart::Scale::logarithmic)
    return {logarithmic_axis('x', round_numbers_around(*xs.begin(), *xs.rbegin()))};
  if (chart.kind != Chart::Kind::lines && xs.size() > 1) return axis_of_values({xs.begin(), xs.end()});
  const double least = xs.empty() ? 0 : std::min(0.0, *xs.begin());
  const double most = xs.empty() || *xs.rbegin() <= 0 ? 1 : *xs.rbegin();
  const double distance = tic_distance(most - least);
  return {fmt::format("set xrange [{}:{}]\nset xtics {}\n", least, most + distance / 5, distance)};
}

YAxis y_axis_of(const Chart& chart) {
  if (chart.kind == Chart::Kind::stacked_bars) return {"set yrange [0:100]\n", 0, 0, 100};
  double least_mean = HUGE_VAL;
  double greatest_mean = 0;
  double lowest = HUGE_VAL;
  double highest = 0;
  for (const Chart::Series& series : chart.series) {
    for (const Chart::Value& value : series.values) {
      least_mean = std::min(least_mean, value.y);
      greatest_mean = std::max(greatest_mean, value.y);
      // An interval that reaches below zero does not make an amount negative.
      const double low = value.y - value.half_width.value_or(0);
      lowest = std::min(lowest, low > 0 || value.y < 0 || chart.y_scale == Chart::Scale::change ? low : value.y);
      highest = std::max(highest, value.y + value.half_width.value_or(0));
    }
  }
  if (chart.y_scale == Chart::Scale::logarithmic) {
    const std::vector<double> tics = round_numbers_around(std::max(lowest, least_mean / 3), highest);
    return {logarithmic_axis('y', tics), tics.front(), tics.front(), tics.back()};
  }
  const bool is_change = chart.y_scale == Chart::Scale::change;
  lowest = std::min(lowest, 0.0);
  highest = std::min(highest, chart.y_limit);
  const double margin = highest > lowest ? 0.08 * (highest - lowest) : 1;
  const double bottom = lowest < 0 || is_change ? lowest - margin : 0;
  const bool is_share = !is_change && chart.y_label.ends_with("(%)") && greatest_mean <= 100;
  const double top = is_share ? std::min(highest + margin, 102.0) : highest + margin;
  return {fmt::format("set yrange [{}:{}]\nset format y '{}'\n{}", bottom, top,
                      std::max(top, -bottom) >= 1e5 ? "%.1s%c" : "%g",
                      bottom < 0 ? "set xzeroaxis lt 1 lc rgb '#606060'\n" : ""),
          0, bottom, top};
}

}  // namespace popnetcod::report
