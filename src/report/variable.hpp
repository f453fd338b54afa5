#pragma once

#include <optional>
#include <string>
#include <vector>

#include "experiment/experiment.hpp"

namespace popnetcod::report {

/// A setting's value as a number.
struct Amount {
  enum class Unit : std::uint8_t { none, seconds, mbps, bytes, per_cent_of_content };

  double number;
  Unit unit;
};
/// Nothing for a word. The value must have its standard spelling.
std::optional<Amount> amount_of(const std::string& value);

/// One of a sweep's axes, as people read it. The vectors go by the axis's values.
struct Variable {
  explicit Variable(const experiment::Axis& axis);

  std::string name;                  ///< "loss"
  std::string axis_label;            ///< "Loss (%)"
  std::vector<double> positions;     ///< In that unit. Empty unless all values are numbers of one kind.
  std::vector<std::string> values;   ///< "1 %"
  std::vector<std::string> phrases;  ///< For a legend: "loss 1 %", but "plain NDN".
};

/// The axes with more than one value, but for the seed.
std::vector<std::size_t> varied_axes(const experiment::Experiment& experiment);

std::string capitalised(std::string words);

}  // namespace popnetcod::report
