#include "experiment/json.hpp"

#include <fmt/format.h>

#include "measure/metrics.hpp"
#include "scenario/limits.hpp"
#include "text/json.hpp"
#include "text/words.hpp"

namespace popnetcod::experiment {
namespace {

using text::Json;

/// Null, like the NaN that it is written for, is a mean over nothing.
double number_of(const Json& value) { return value.is_null() ? std::nan("") : value.get<double>(); }

template <class Read>
auto parse(const std::string& json, Read read) {
  try {
    return read(Json::parse(json, [](int depth, Json::parse_event_t, Json&) {
      if (depth > static_cast<int>(scenario::limits::nesting)) throw InputError("the file is nested too deeply");
      return true;
    }));
  } catch (const Json::exception& error) {
    throw InputError("the file is damaged: " + text::printable(error.what()));
  }
}

constexpr const char* percentiles_key = "download_time_percentiles_ms";

Json settings_json(const Experiment& experiment, std::size_t run) {
  Json json = Json::object();
  const Point point = experiment.point(run);
  for (std::size_t i = 0; const Axis& axis : experiment.axes) json["settings"][axis.key] = axis.values[point[i++]];
  return json;
}

Json with_results(Json json, const Results& results) {
  json["digest"] = results.digest;
  json["backend"] = results.backend;
  for (const auto& [key, value] : results.metrics) {
    const measure::Metric* const metric = measure::find_metric(key);
    const std::string demand(measure::demand_of(key));
    (demand.empty() ? json[key] : json["demands"][demand][key.substr(key.rfind('.') + 1)]) =
        metric != nullptr && metric->is_whole() ? Json(static_cast<std::uint64_t>(value)) : Json(value);
  }
  if (!json.contains("demands")) json["demands"] = Json::object();
  json["representation_share"] = Json::object();
  for (const auto& [name, value] : results.representation_share) json["representation_share"][name] = value;
  json["notes"] = results.notes;
  json["warnings"] = results.warnings;
  return json;
}

}  // namespace

std::string to_json(const Results& results) { return text::dump(with_results(Json::object(), results)); }

std::string to_json(const Experiment& experiment, std::size_t run, const Results& results) {
  return text::dump(with_results(settings_json(experiment, run), results));
}

std::string to_stored_json(const Experiment& experiment, std::size_t run, const Results& results) {
  Json json = with_results(settings_json(experiment, run), results);
  json[percentiles_key] = results.download_time_percentiles_ms;
  return text::dump(json);
}

Results results_from_json(const std::string& json) {
  return parse(json, [](const Json& object) {
    Results results{.digest = object.at("digest"), .backend = object.at("backend"), .notes = object.at("notes")};
    results.warnings = object.value("warnings", results.warnings);
    results.download_time_percentiles_ms = object.value(percentiles_key, std::vector<double>{});
    if (const std::size_t count = results.download_time_percentiles_ms.size(); count != 0 && count != 101)
      throw InputError(fmt::format("the file is damaged: {} must be 101 numbers", percentiles_key));
    for (const auto& item : object.items()) {
      if (item.value().is_number() || item.value().is_null())
        results.metrics.emplace_back(item.key(), number_of(item.value()));
    }
    const Json demands = object.value("demands", Json::object());
    for (const auto& demand : demands.items()) {
      for (const auto& item : demand.value().items())
        results.metrics.emplace_back(fmt::format("{}{}.{}", measure::demand_prefix, demand.key(), item.key()),
                                     number_of(item.value()));
    }
    for (const auto& item : object.at("representation_share").items())
      results.representation_share.emplace_back(item.key(), number_of(item.value()));
    return results;
  });
}

std::string to_json(const Experiment& experiment) {
  Json json{{"format", results_format},
            {"kind", experiment.kind},
            {"program_version", experiment.program_version},
            {"axes", Json::array()},
            {"input_hashes", experiment.input_hashes},
            {"scenario", experiment.scenario}};
  for (const Axis& axis : experiment.axes) json["axes"].push_back({{"key", axis.key}, {"values", axis.values}});
  if (!experiment.warnings.empty()) json["warnings"] = experiment.warnings;
  return text::dump(json);
}

Experiment experiment_from_json(const std::string& json) {
  return parse(json, [](const Json& object) {
    if (object.at("format").get<int>() != results_format)
      throw InputError(fmt::format("the folder has format {}, but this version of popnetcod reads format {}",
                                   object.at("format").get<int>(), results_format));
    Experiment experiment{.kind = object.at("kind"),
                          .program_version = object.at("program_version"),
                          .scenario = object.at("scenario"),
                          .input_hashes = object.at("input_hashes")};
    experiment.warnings = object.value("warnings", experiment.warnings);
    for (const Json& axis : object.at("axes")) experiment.axes.push_back({axis.at("key"), axis.at("values")});
    if (experiment.axes.size() < 3 || experiment.runs() == 0 || experiment.runs() > Experiment::most_runs ||
        !experiment.scenario.contains("name"))
      throw InputError("the file is damaged: its axes or scenario are incomplete");
    return experiment;
  });
}

}  // namespace popnetcod::experiment
