#include "report/contest.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "experiment/messages.hpp"
#include "experiment/results_folder.hpp"
#include "report/presentation.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using experiment::Estimate;
using experiment::Outcome;

constexpr const char* goodput = "goodput_mbps";

Outcome read_finished(const std::filesystem::path& folder) {
  Outcome outcome = experiment::read_outcome(folder);
  if (outcome.results.size() < outcome.experiment.runs())
    throw InputError(text::printable(folder.string()) +
                     ": not all runs have finished; give the same command again to resume");
  return outcome;
}

std::size_t axis_of(const Outcome& outcome, const std::string& key) {
  const auto& axes = outcome.experiment.axes;
  const auto found = std::ranges::find(axes, key, &experiment::Axis::key);
  if (found == axes.end())
    throw InputError("a sweep of the study does not vary " + key + ", so it is from another command");
  return static_cast<std::size_t>(found - axes.begin());
}

/// Keys that the sweep does not vary are left out.
std::size_t cell_at(const Outcome& outcome, const Contest::Keys& keys) {
  experiment::Point point;
  for (const experiment::Axis& axis : outcome.experiment.axes) {
    const auto given = std::ranges::find(keys, axis.key, &Contest::Keys::value_type::first);
    const auto value = given == keys.end() ? axis.values.begin() : std::ranges::find(axis.values, given->second);
    if (value == axis.values.end()) throw InputError("a sweep of the study lacks " + axis.key + "=" + given->second);
    point.push_back(static_cast<std::size_t>(value - axis.values.begin()));
  }
  return outcome.experiment.run_at(point);
}

}  // namespace

std::vector<double> Contest::Entrant::samples(const std::string& key) const {
  std::vector<double> values;
  for (std::size_t seed = 0; seed < outcome->experiment.seeds(); ++seed)
    values.push_back(experiment::value_of(outcome->results.at(cell + seed), key).value_or(0));
  return values;
}

Estimate Contest::Entrant::minus(const Entrant& other, const std::string& key) const {
  std::vector<double> differences = samples(key);
  const std::vector<double> others = other.samples(key);
  for (std::size_t seed = 0; seed < differences.size(); ++seed) differences[seed] -= others.at(seed);
  return experiment::estimate(differences);
}

const std::string& Contest::Entrant::value_of(const std::string& axis) const {
  const std::size_t position = axis_of(*outcome, axis);
  return outcome->experiment.axes[position].values[outcome->experiment.point(cell)[position]];
}

Contest::Contest(const std::filesystem::path& study, const std::string& name)
    : coded_(read_finished(study / name)), plain_(read_finished(study / (name + "-plain"))) {}

const std::vector<std::string>& Contest::values(const std::string& axis) const {
  return coded_.experiment.axes[axis_of(coded_, axis)].values;
}

std::vector<std::string> Contest::warnings() const {
  std::vector<std::string> all = experiment::warnings_by_kind(coded_);
  for (const std::string& warning : experiment::warnings_by_kind(plain_)) all.push_back("of plain NDN, " + warning);
  return all;
}

std::vector<Contest::Entrant> Contest::at(const Keys& keys) const {
  const auto entrant = [&](const std::string& name, const Outcome& outcome, const std::string& key,
                           const std::string& value) {
    Keys own = keys;
    own.emplace_back(key, value);
    return Entrant{name, &outcome, cell_at(outcome, own)};
  };
  std::vector<Entrant> plain;
  for (const std::string& strategy : plain_.experiment.axes[axis_of(plain_, "forwarding.strategy")].values)
    plain.push_back(entrant("plain NDN", plain_, "forwarding.strategy", strategy));
  std::vector entrants{std::ranges::max(plain, {}, [](const Entrant& own) { return own.mean(goodput).mean; })};
  for (const std::string& protocol : values("coding"))
    entrants.push_back(entrant(protocol == "true" ? "NetCodNDN" : protocol, coded_, "coding", protocol));
  return entrants;
}

Table Contest::table(const std::string& heading, std::span<const Setting> settings) const {
  Table table{{{heading, "Plain NDN's best strategy"}}, 2};
  for (const Entrant& entrant : at({})) table.rows[0].push_back(entrant.name + " (Mbit/s)");
  for (const Setting& setting : settings) {
    const std::vector<Entrant> entrants = at(setting.keys);
    auto& row = table.rows.emplace_back(std::vector{setting.label, entrants[0].value_of("forwarding.strategy")});
    for (const Entrant& entrant : entrants) row.push_back(Presentation(goodput).format(entrant.mean(goodput)));
  }
  return table;
}

Chart Contest::chart(const std::string& x_label, std::span<const Setting> settings, const std::string& key) const {
  const Presentation shown(key);
  Chart chart{.x_label = x_label, .y_label = shown.label_with_unit()};
  for (const Entrant& entrant : at({}))
    chart.series.push_back({entrant.name, {chart.series.size(), chart.series.size()}});
  for (const Setting& setting : settings) {
    for (auto series = chart.series.begin(); const Entrant& entrant : at(setting.keys)) {
      const Estimate mean = entrant.mean(key);
      series++->values.push_back({setting.x, shown.scaled(mean.mean),
                                  mean.half_width ? std::optional(shown.scaled(*mean.half_width)) : std::nullopt});
    }
  }
  return chart;
}

std::vector<std::string> Contest::verdicts(std::span<const Setting> settings) const {
  constexpr std::array<std::string_view, 3> standings{"is ahead of plain NDN at", "is behind it at",
                                                      "cannot be told from it at"};
  std::vector<std::string> sentences;
  for (std::size_t protocol = 1; protocol <= values("coding").size(); ++protocol) {
    std::array<std::vector<std::string>, standings.size()> places;
    for (const Setting& setting : settings) {
      const std::vector<Entrant> entrants = at(setting.keys);
      const Estimate lead = entrants[protocol].minus(entrants[0], goodput);
      const std::size_t standing = lead.half_width && lead.low() > 0 ? 0 : lead.half_width && lead.high() < 0 ? 1 : 2;
      places.at(standing).push_back(
          fmt::format("{} ({:+.1f} %)", setting.label, 100 * share(lead.mean, entrants[0].mean(goodput).mean)));
    }
    std::vector<std::string> clauses;
    if (places[0].empty()) clauses.emplace_back("is never shown to be ahead of plain NDN");
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (!places.at(i).empty())
        clauses.push_back(fmt::format("{} {}", standings.at(i), text::join(places.at(i), ", ")));
    }
    sentences.push_back(fmt::format("The protocol {} {}.", at({})[protocol].name, text::join(clauses, "; it ")));
  }
  return sentences;
}

}  // namespace popnetcod::report
