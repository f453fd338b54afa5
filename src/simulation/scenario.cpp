#include "simulation/scenario.hpp"

#include "formats/scenario_file.hpp"
#include "formats/scenario_writer.hpp"

namespace popnetcod {

/// Never changed, so copies of a scenario can share it.
struct Scenario::State {
  scenario::Settings settings;
};

Scenario::Scenario(const std::string& preset_or_file, const PolicyRegistry& policies)
    : state_(std::make_shared<State>(State{formats::load_settings(preset_or_file, policies)})) {}

Scenario& Scenario::set(std::string_view key, std::string_view value) {
  auto changed = std::make_shared<State>(*state_);
  changed->settings.set(key, value, "Scenario::set");
  state_ = std::move(changed);
  return *this;
}

std::string Scenario::get(std::string_view key) const { return state_->settings.get(key); }

std::string Scenario::to_toml() const { return formats::write_scenario(state_->settings); }

const scenario::Settings& ScenarioAccess::settings(const Scenario& scenario) { return scenario.state_->settings; }

}  // namespace popnetcod
