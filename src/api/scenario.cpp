#include "api/scenario.hpp"

#include "formats/scenario_file.hpp"
#include "formats/scenario_writer.hpp"
#include "scenario/flags.hpp"

namespace popnetcod {

/// Never changed, so copies of a scenario can share it.
struct Scenario::State {
  scenario::Settings settings;
};

Scenario::Scenario(const std::string& preset_or_file, const Registry& parts)
    : state_(std::make_shared<State>(State{formats::load_settings(preset_or_file, parts)})) {}

Scenario& Scenario::set(std::string_view key, std::string_view value) {
  scenario::Settings changed = state_->settings;
  if (!value.empty() || !changed.open_table(key)) ScenarioAccess::set(changed, key, value);
  return *this = ScenarioAccess::with(*this, std::move(changed));
}

std::string Scenario::get(std::string_view key) const { return state_->settings.get(key); }

std::string Scenario::to_toml() const { return formats::write_scenario(state_->settings); }

const scenario::Settings& ScenarioAccess::settings(const Scenario& scenario) { return scenario.state_->settings; }

Scenario ScenarioAccess::with(Scenario scenario, scenario::Settings settings) {
  scenario.state_ = std::make_shared<Scenario::State>(Scenario::State{std::move(settings)});
  return scenario;
}

std::string ScenarioAccess::set(scenario::Settings& settings, std::string_view key, std::string_view value) {
  std::string origin = "Scenario::set";
  if (key.starts_with("--")) {
    origin = key.substr(0, key.find(' '));
    key =
        scenario::claim(settings, origin == "--set" ? key.substr(origin.size()) : scenario::key_of_flag(origin), origin)
            .key;
  }
  settings.set(key, value, origin);
  return settings.setting(key).key;
}

}  // namespace popnetcod
