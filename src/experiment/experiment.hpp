#pragma once

#include <map>
#include <string>
#include <vector>

#include "scenario/settings.hpp"

namespace popnetcod::experiment {

struct Axis {
  std::string key;
  std::vector<std::string> values;
  friend bool operator==(const Axis&, const Axis&) = default;
};

/// One value of each axis, by its position.
using Point = std::vector<std::size_t>;

/// What a results folder is the outcome of: a scenario, and the values that its runs take.
struct Experiment {
  static constexpr std::size_t policy_axis = 0;
  static constexpr std::size_t size_axis = 1;
  static constexpr std::size_t most_runs = 100'000;
  /// With a policy's name after it, the key of its revision among the input hashes.
  static constexpr std::string_view part_input = "the ";

  std::string kind;  ///< "run", "sweep", "reproduce" or "reproduce coding".
  std::string program_version{};
  std::map<std::string, std::string> scenario{};      ///< Every key.
  std::map<std::string, std::string> input_hashes{};  ///< By path.
  /// `policy`, `cache_size`, any others, then `seed`. The last changes fastest from run to run.
  std::vector<Axis> axes{};
  std::vector<std::string> warnings{};  ///< Of its design, such as a comparison that changes two things at once.

  [[nodiscard]] std::size_t runs() const;
  [[nodiscard]] std::size_t seeds() const { return axes.back().values.size(); }
  [[nodiscard]] Point point(std::size_t run) const;
  [[nodiscard]] std::size_t run_at(const Point& point) const;
  /// "policy=lce-lru, seed=2": the axes that vary.
  [[nodiscard]] std::string describe(std::size_t run) const;
  [[nodiscard]] scenario::Settings settings_of(std::size_t run, scenario::Settings base) const;
};

/// Checks the values of `varied`, and hashes the input files.
Experiment make_experiment(std::string kind, const scenario::Settings& settings, std::vector<Axis> varied = {});

}  // namespace popnetcod::experiment
