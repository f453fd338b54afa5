#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "popnetcod/error.hpp"
#include "popnetcod/export.hpp"
#include "popnetcod/registry.hpp"

namespace popnetcod {

/// Everything that a simulation's results depend on. Keys and values are those of a scenario file, which
/// `popnetcod scenario` prints. Bad input throws InputError.
class POPNETCOD_API Scenario {
 public:
  /// Loads a preset such as "paper" or "zipf", or a TOML file. It can name any of the `parts`.
  explicit Scenario(const std::string& preset_or_file = "paper", const Registry& parts = {});

  /// As `--set KEY=VALUE` does: set("cache_size", "5000"), set("link.delay", "2ms").
  /// The key can also be a flag, such as "--cache-size" or "--set link.delay"; errors are then the command line's.
  /// With an empty value it can be a table, such as "content.news", which is added with its defaults.
  Scenario& set(std::string_view key, std::string_view value);
  [[nodiscard]] std::string get(std::string_view key) const;

  /// A complete, commented scenario file.
  [[nodiscard]] std::string to_toml() const;

 private:
  friend struct ScenarioAccess;
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace popnetcod
