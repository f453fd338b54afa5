#include "experiment/results_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/atomic_file.hpp"
#include "experiment/corrections.hpp"
#include "experiment/json.hpp"
#include "formats/scenario_writer.hpp"
#include "formats/trace/own_sizes.hpp"
#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view manifest_name = "experiment.json";

fs::path run_file(const fs::path& folder, std::size_t run) {
  return folder / "runs" / fmt::format("{:05}.json", run + 1);
}

template <class Parse>
auto read_json(const fs::path& path, Parse parse) {
  text::LineReader reader({path, 16 * text::megabyte}, SIZE_MAX);
  const std::string json = reader.rest();
  return text::at(reader.name(), [&] { return parse(json); });
}

fs::path made(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error == std::errc::no_space_on_device) throw std::system_error(error, "cannot make " + folder.string());
  if (error)
    throw InputError(
        fmt::format("--out: cannot make the folder {}: {}", text::quote(folder.string()), error.message()));
  return folder;
}

/// Empty if they have the same named tables.
std::string difference_in_tables(const Experiment& stored, const Experiment& wanted) {
  for (const auto& [one, other, verb] : {std::tuple{&stored, &wanted, "has a"}, {&wanted, &stored, "has no"}}) {
    for (const auto& [key, value] : one->scenario) {
      if (std::ranges::count(key, '.') != 2) continue;
      const std::string table = key.substr(0, key.rfind('.'));
      const auto alike = other->scenario.lower_bound(table + ".");  // An older table lacks the newer keys.
      if (alike == other->scenario.end() || !alike->first.starts_with(table + "."))
        return fmt::format("it {} table [{}]", verb, text::printable(table));
    }
  }
  return {};
}

/// Empty if they are the same. Files count by their content, wherever they are; a key that the folder is too
/// old to have counts as its default.
std::string first_difference(const Experiment& stored, const Experiment& wanted, const scenario::Settings& settings) {
  if (stored.kind != wanted.kind) return "it was made by `popnetcod " + text::printable(stored.kind) + "`";
  if (std::string difference = difference_in_tables(stored, wanted); !difference.empty()) return difference;
  const auto values = [&](const Experiment& experiment, const scenario::Setting& setting) {
    const auto axis = std::ranges::find(experiment.axes, setting.key, &Axis::key);
    if (axis != experiment.axes.end()) return axis->values;
    return std::vector{experiment.scenario.contains(setting.key) ? experiment.scenario.at(setting.key)
                                                                 : setting.default_value};
  };
  for (const scenario::Setting& setting : settings.schema()) {
    const auto identity = [&](const Experiment& experiment) {
      std::vector<std::string> list = values(experiment, setting);
      for (std::string& value : list)
        value = setting.shape == scenario::Setting::Shape::path && experiment.input_hashes.contains(value)
                    ? experiment.input_hashes.at(value)
                    : value;
      return list;
    };
    if (identity(stored) == identity(wanted)) continue;
    const std::string before = text::quote(text::join(values(stored, setting), ","));
    return values(stored, setting) == values(wanted, setting) ? "the file " + before + " has changed"
                                                              : fmt::format("its {} is {}", setting.key, before);
  }
  for (const auto& [path, hash] : wanted.input_hashes) {
    if (stored.input_hashes.contains(path) && stored.input_hashes.at(path) != hash)
      return (path.starts_with(Experiment::part_input) ? path : "the file " + text::quote(path)) + " has changed";
  }
  return std::ranges::equal(stored.axes, wanted.axes, {}, &Axis::key, &Axis::key)
             ? ""
             : "it varies the keys in another order";
}

/// Sets a stored key, unless its value is unknown here, as a policy written in Python is.
void restore(scenario::Settings& settings, const std::string& key, const std::string& value) {
  try {
    settings.set(key, value);
  } catch (const InputError&) {
    return;
  }
}

}  // namespace

ResultsFolder::ResultsFolder(fs::path path, const Experiment& experiment, const scenario::Settings& settings)
    : path_(std::move(path)), lock_(made(path_)), outcome_{experiment}, stored_(experiment) {
  const std::string name = text::printable(path_.string());
  if (fs::exists(path_ / manifest_name)) {
    stored_ = read_json(path_ / manifest_name, experiment_from_json);
    const std::string difference = first_difference(stored_, experiment, settings);
    if (!difference.empty())
      throw InputError(
          fmt::format("{}: the folder holds another experiment ({}); choose another with --out", name, difference));
  } else {
    for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
      const bool is_leftover = AtomicFile::is_unfinished(entry.path()) ||
                               entry.path().filename() == FolderLock::file_name ||
                               entry.path().filename() == "lost+found" || entry.path().filename() == "inputs";
      if (!is_leftover)
        throw InputError(name + ": the folder is not empty, and is not a results folder; choose another with --out");
    }
    write_file(path_ / manifest_name, to_json(experiment));
  }
  for (const fs::path& folder : {path_, path_ / "runs"}) AtomicFile::remove_abandoned(folder);
  if (experiment.kind.starts_with("reproduce")) return;  // Its parts are folders of their own.
  write_file(path_ / "scenario.toml", formats::write_scenario(formats::prefer_trace_sizes(settings)));
  made(path_ / "runs");
  for (std::size_t run = 0; run < experiment.runs(); ++run) {
    if (fs::exists(run_file(path_, run))) take_up(run, settings);
  }
}

void ResultsFolder::take_up(std::size_t run, const scenario::Settings& settings) {
  const fs::path file = run_file(path_, run);
  Results results;
  try {
    results = read_json(file, results_from_json);
  } catch (const InputError&) {
    fs::remove(file);  // Damaged, so it is run again.
    return;
  }
  if (const std::string_view next = next_release(results); !next.empty()) {
    if (may_be_corrected(outcome_.experiment.settings_of(run, settings), results)) {
      outdated_runs_ = fmt::format("runs/before-{}", next);
      fs::rename(file, made(path_ / outdated_runs_) / file.filename());
      ++set_aside_;
      return;
    }
    ++kept_from_earlier_;
  }
  outcome_.results[run] = std::move(results);
}

std::string ResultsFolder::resume_note() const {
  if (outcome_.results.empty()) return "";
  return fmt::format("resuming: {} of {} runs are done", outcome_.results.size(), outcome_.experiment.runs());
}

std::string ResultsFolder::version_warning() const {
  const std::string& own = outcome_.experiment.program_version;
  if (stored_.program_version == own) return "";
  std::string warning =
      fmt::format("popnetcod {} began this folder, and this is {}",
                  text::printable(stored_.program_version.substr(0, stored_.program_version.find(','))), own);
  if (set_aside_ > 0)
    warning += fmt::format("; set aside in {} and done again, since a corrected result may touch them: {}",
                           outdated_runs_, text::counted(set_aside_, "run"));
  if (kept_from_earlier_ > 0)
    warning += fmt::format("; kept, since no correction touches them, but without the newer metrics: {}",
                           text::counted(kept_from_earlier_, "run"));
  return warning + "; a new --out keeps the versions' runs apart";
}

void ResultsFolder::save(std::size_t run, const Results& results) {
  if (const std::string& own = outcome_.experiment.program_version; !stored_.program_version.ends_with(own)) {
    stored_.program_version += ", " + own;
    write_file(path_ / manifest_name, to_json(stored_));
  }
  write_file(run_file(path_, run), to_stored_json(outcome_.experiment, run, results));
  outcome_.results[run] = results;
}

std::optional<Experiment> experiment_in(const fs::path& folder) {
  try {
    return read_json(folder / manifest_name, experiment_from_json);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool holds(const fs::path& folder, const Experiment& experiment, const scenario::Settings& settings) {
  const std::optional<Experiment> stored = experiment_in(folder);
  return stored && first_difference(*stored, experiment, settings).empty();
}

Outcome read_outcome(const fs::path& folder) {
  if (!fs::exists(folder / manifest_name))
    throw InputError(
        fmt::format("{}: this is not a results folder: it has no {}", text::printable(folder.string()), manifest_name));
  Outcome outcome{read_json(folder / manifest_name, experiment_from_json)};
  for (std::size_t run = 0; run < outcome.experiment.runs(); ++run) {
    if (fs::exists(run_file(folder, run))) outcome.results[run] = read_json(run_file(folder, run), results_from_json);
  }
  return outcome;
}

std::string correction_warning(const Outcome& outcome) {
  const Experiment& experiment = outcome.experiment;
  scenario::Settings base;
  for (const auto& [key, value] : experiment.scenario) restore(base, key, value);
  const auto outdated = std::ranges::count_if(outcome.results, [&](const auto& stored) {
    if (next_release(stored.second).empty()) return false;
    scenario::Settings settings = base;
    for (std::size_t i = 0; const std::size_t value : experiment.point(stored.first)) {
      const Axis& axis = experiment.axes[i++];
      restore(settings, axis.key, axis.values[value]);
    }
    return may_be_corrected(settings, stored.second);
  });
  if (outdated == 0) return "";
  return fmt::format(
      "{} of {} came from an older popnetcod, and may have results that have since been corrected; the command that "
      "made this folder does them again",
      outdated, text::counted(outcome.results.size(), "run"));
}

}  // namespace popnetcod::experiment
