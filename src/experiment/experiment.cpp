#include "experiment/experiment.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <set>

#include "base/version.hpp"
#include "formats/ladder/ladder_file.hpp"
#include "formats/rate_trace.hpp"
#include "formats/topology/topology_file.hpp"
#include "formats/trace/own_sizes.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {
namespace {

std::string hash_of(const std::vector<text::Input>& inputs) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_128bits_reset(state.get());
  std::vector<char> chunk(1U << 16U);
  for (const text::Input& input : inputs) {
    for (std::uint64_t position = 0; const std::size_t count = input.read_at(position, chunk); position += count)
      XXH3_128bits_update(state.get(), chunk.data(), count);
    if (const std::uint64_t size = input.size(); inputs.size() > 1)
      XXH3_128bits_update(state.get(), &size, sizeof size);
  }
  const XXH128_hash_t hash = XXH3_128bits_digest(state.get());
  return fmt::format("xxh128:{:016x}{:016x}", hash.high64, hash.low64);
}

/// Gives each value its standard spelling.
void check_values(Axis& axis, const scenario::Settings& settings) {
  std::set<std::string> seen;
  scenario::Settings trial = settings;
  for (std::string& value : axis.values) {
    trial.set(axis.key, value, settings.origin(axis.key));
    value = trial.get(axis.key);
    if (!seen.insert(value).second) settings.fail(axis.key, text::quote(value) + " is listed twice");
  }
}

}  // namespace

std::size_t Experiment::runs() const {
  std::size_t count = 1;
  for (const Axis& axis : axes) count = std::min(count * axis.values.size(), most_runs + 1);
  return count;
}

Point Experiment::point(std::size_t run) const {
  Point point(axes.size());
  for (std::size_t i = axes.size(); i-- > 0; run /= axes[i].values.size()) point[i] = run % axes[i].values.size();
  return point;
}

std::size_t Experiment::run_at(const Point& point) const {
  std::size_t run = 0;
  for (std::size_t i = 0; i < axes.size(); ++i) run = run * axes[i].values.size() + point[i];
  return run;
}

std::string Experiment::describe(std::size_t run) const {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (i == policy_axis || axes[i].values.size() > 1)
      parts.push_back(axes[i].key + "=" + axes[i].values[point(run)[i]]);
  }
  return text::printable(text::join(parts, ", "));
}

scenario::Settings Experiment::settings_of(std::size_t run, scenario::Settings base) const {
  for (std::size_t i = 0; i < axes.size(); ++i)
    base.set(axes[i].key, axes[i].values[point(run)[i]], std::string(base.origin(axes[i].key)));
  return base;
}

Experiment make_experiment(std::string kind, const scenario::Settings& settings, std::vector<Axis> varied) {
  const auto take = [&](const std::string& key) {
    const auto found = std::ranges::find(varied, key, &Axis::key);
    if (found == varied.end()) return Axis{key, {settings.get(key)}};
    Axis axis = std::move(*found);
    varied.erase(found);
    return axis;
  };
  Experiment experiment{.kind = std::move(kind),
                        .program_version = program_version(),
                        .axes = {take("policy"), take("cache_size"), take("seed")}};
  experiment.axes.insert(experiment.axes.end() - 1, varied.begin(), varied.end());
  if (experiment.runs() > Experiment::most_runs)
    throw InputError(fmt::format("the sweep has more than the limit of {} runs", Experiment::most_runs));
  for (Axis& axis : experiment.axes) check_values(axis, settings);

  const scenario::Settings as_run = formats::prefer_trace_sizes(settings);
  for (const scenario::Setting& setting : settings.schema()) {
    experiment.scenario[setting.key] = as_run.get(setting.key);
    if (setting.shape != scenario::Setting::Shape::path) continue;
    const auto axis = std::ranges::find(experiment.axes, setting.key, &Axis::key);
    for (const std::string& path :
         axis == experiment.axes.end() ? std::vector{settings.get(setting.key)} : axis->values) {
      if (path.empty()) continue;
      scenario::Settings own = settings;
      own.set(setting.key, path);
      if (setting.key == "link.client_rate_traces") {
        experiment.input_hashes[path] = hash_of(formats::rate_trace_files(own));
        continue;
      }
      experiment.input_hashes[path] = hash_of({own.input(setting.key)});
      if (const auto companion =
              setting.key == "video.ladder" ? formats::media_playlist(own) : formats::rocketfuel_sibling(path))
        experiment.input_hashes[companion->string()] = hash_of({text::Input(*companion, UINT64_MAX)});
    }
  }
  settings.parts().for_each_list([&](const auto& list) {
    for (const auto& part : list.all()) {
      if (!part.revision.empty())
        experiment.input_hashes[fmt::format("{}{} {}", Experiment::part_input, list.kind(), part.name)] = part.revision;
    }
  });
  return experiment;
}

}  // namespace popnetcod::experiment
