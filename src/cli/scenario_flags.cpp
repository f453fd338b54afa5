#include "cli/scenario_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "formats/scenario_file.hpp"
#include "scenario/flags.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using Shape = scenario::Setting::Shape;

/// Names and patterns can hold commas, and so can the path of a file that exists.
bool lists_values(const scenario::Setting& setting, const std::string& value) {
  std::error_code ignored;
  return value.find(',') != std::string::npos && setting.shape != Shape::text &&
         (setting.shape != Shape::path || !std::filesystem::exists(value, ignored));
}

}  // namespace

std::vector<Option> with_scenario_flags(Option first, const std::vector<Option>& last) {
  std::vector<Option> options{std::move(first)};
  for (const scenario::Flag& flag : scenario::flags())
    options.push_back({std::string(flag.name), std::string(flag.value), std::string(flag.help)});
  options.push_back(
      {"--set", "KEY=VALUE", "Any key that `popnetcod scenario` prints; can be repeated", Option::Use::repeated});
  options.insert(options.end(), last.begin(), last.end());
  return options;
}

std::vector<Option> with_run_flags(std::vector<Option> own) {
  own.insert(own.end(),
             {{"--backend", "NAME", "The coding back end; see `popnetcod list` (default: auto)"},
              {"--gpu-work", "KIND", "What a CUDA back end puts on the device: auto, payload or all (default: auto)"},
              {"--threads", "N", "Threads in each process (default: all cores)"},
              {"--quiet", "", "No progress and no notes"}});
  return own;
}

void keep_only(std::vector<Option>& options, std::initializer_list<std::string_view> names) {
  std::erase_if(options, [&](const Option& option) { return std::ranges::count(names, option.name) == 0; });
}

void apply_flags(const Invocation& invocation, scenario::Settings& settings, std::vector<experiment::Axis>* varied) {
  const auto apply = [&](std::string_view typed_key, const std::string& value, const std::string& flag) {
    const scenario::Setting setting = claim(settings, typed_key, flag);
    if (!lists_values(setting, value) || (varied == nullptr && setting.shape == Shape::list))
      return settings.set(setting.key, value, flag);
    if (varied == nullptr)
      throw InputError(fmt::format(
          "{}: {} has a comma, but {} takes one value here; `popnetcod sweep` runs several, and decimals take a point",
          flag, text::quote(value), setting.key));
    varied->push_back({setting.key, text::split(value, ',')});
    settings.set(setting.key, varied->back().values.front(), flag);
  };
  for (const scenario::Flag& flag : scenario::flags()) {
    if (const std::string name(flag.name); invocation.has(name))
      apply(flag.key, flag.value.empty() ? "true" : invocation.text(name), name);
  }
  if (!invocation.has("--set")) return;
  for (const std::string& assignment : invocation.arguments.at("--set")) {
    const std::size_t sign = assignment.find('=');
    if (sign == std::string::npos)
      throw InputError(fmt::format("--set: {} must have the form KEY=VALUE", text::quote(assignment)));
    apply(assignment.substr(0, sign), assignment.substr(sign + 1), "--set");
  }
}

scenario::Settings settings_of(const Invocation& invocation, std::vector<experiment::Axis>* varied) {
  scenario::Settings settings = formats::load_settings(invocation.text("SCENARIO", "paper"), invocation.parts);
  apply_flags(invocation, settings, varied);
  for (const scenario::Setting& setting : settings.schema()) {
    if (setting.shape == Shape::path && invocation.cluster.position().size > 1 &&
        text::is_pipe(settings.get(setting.key)))
      settings.fail(setting.key, "every rank reads the input, so under mpirun it must be a file, not a pipe");
  }
  return settings;
}

RunOptions run_options_of(const Invocation& invocation) {
  return {text::lower(invocation.text("--backend", "auto")),
          invocation.count("--threads", 1, 1024, 0),
          {},
          text::lower(invocation.text("--gpu-work", "auto"))};
}

}  // namespace popnetcod::cli
