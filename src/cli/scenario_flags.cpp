#include "cli/scenario_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "formats/scenario_file.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

using Shape = scenario::Setting::Shape;

struct Shortcut {
  Option option;
  std::string key;
};

std::vector<Shortcut> shortcuts() {
  return {
      {{"--policy", "NAME", "The cache policy; see `popnetcod list`"}, "policy"},
      {{"--cache-size", "SIZE", "Each router's store: packets, bytes as in 2GB, or a share of all content as in 5%"},
       "cache_size"},
      {{"--seed", "N", "Decides every random draw"}, "seed"},
      {{"--videos", "N", "Videos in the catalogue"}, "video.count"},
      {{"--segments", "N", "Segments in a video"}, "video.segments"},
      {{"--start-spread", "TIME", "The time over which clients start"}, "client.start_spread"},
      {{"--abr", "NAME", "dashjs, rate-buffer, bola or fixed"}, "video.abr"},
      {{"--topology", "FILE", "The network; its format is recognised"}, "topology.file"},
      {{"--sources", "GLOB", "The nodes that are sources; guessed if absent"}, "topology.sources"},
      {{"--clients", "GLOB", "The nodes that are clients; guessed if absent"}, "topology.clients"},
      {{"--core-rate", "RATE", "The rate of every link without a client, such as 10Mbps"}, "link.core_rate"},
      {{"--scale", "N", "The layered network with N times the nodes"}, "layered.scale"},
      {{"--ladder", "FILE", "Representations and segments from a DASH MPD, an HLS playlist or an amus CSV"},
       "video.ladder"},
      {{"--trace", "FILE", "Replay these requests"}, "trace.file"},
      {{"--object-packets", "N", "The size of every object"}, "object_packets"},
      {{"--coding", "on|off", "Off is plain NDN"}, "coding"},
      {{"--payload", "", "Carry, recode, decode and verify real bytes"}, "payload"},
  };
}

/// Names and patterns can hold commas, and so can the path of a file that exists.
bool lists_values(const scenario::Setting& setting, const std::string& value) {
  std::error_code ignored;
  return value.find(',') != std::string::npos && setting.shape != Shape::text &&
         (setting.shape != Shape::path || !std::filesystem::exists(value, ignored));
}

}  // namespace

std::vector<Option> with_scenario_flags(Option first, const std::vector<Option>& last) {
  std::vector<Option> options{std::move(first)};
  for (const Shortcut& shortcut : shortcuts()) options.push_back(shortcut.option);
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
  std::map<std::string, std::string> given;
  const auto apply = [&](const std::string& typed_key, const std::string& value, const std::string& flag) {
    const scenario::Setting setting = text::at(flag, [&] { return settings.open(typed_key); });
    if (!given.emplace(setting.key, flag).second)
      throw InputError(fmt::format("{}: {} is already given by {}", flag, setting.key, given[setting.key]));
    if (!lists_values(setting, value) || (varied == nullptr && setting.shape == Shape::list))
      return settings.set(setting.key, value, flag);
    if (varied == nullptr)
      throw InputError(fmt::format(
          "{}: {} has a comma, but {} takes one value here; `popnetcod sweep` runs several, and decimals take a point",
          flag, text::quote(value), setting.key));
    varied->push_back({setting.key, text::split(value, ',')});
    settings.set(setting.key, varied->back().values.front(), flag);
  };
  for (const auto& [option, key] : shortcuts()) {
    if (invocation.has(option.name))
      apply(key, option.value.empty() ? "true" : invocation.text(option.name), option.name);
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
  scenario::Settings settings = formats::load_settings(invocation.text("SCENARIO", "paper"), invocation.policies);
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
