#include "popnetcod/experiments.hpp"

#include <optional>

#include "binding/binding.hpp"

namespace popnetcod::python {
namespace {

/// A dict for each row that `fill` gives.
template <class Fill>
nb::list records(Fill fill) {
  const auto convert = []<class Value>(const Value& value) -> nb::object {
    if constexpr (std::is_same_v<Value, std::monostate>) {
      return nb::none();
    } else {
      return nb::cast(value);
    }
  };
  std::vector<nb::object> columns;
  nb::list rows;
  fill([&](std::span<const Cell> cells) {
    if (columns.empty()) {
      for (const Cell& cell : cells) columns.push_back(std::visit(convert, cell));
      return;
    }
    nb::dict row;
    for (std::size_t i = 0; i < cells.size(); ++i) row[columns[i]] = std::visit(convert, cells[i]);
    rows.append(row);
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
  });
  return rows;
}

void bind_results(nb::module_& module) {
  using Fields = std::pair<std::pair<std::string, std::string>, std::pair<Results::Values, Results::Values>>;
  using Messages = std::pair<std::vector<std::string>, std::vector<std::string>>;
  using State = std::pair<std::pair<Fields, Messages>, std::vector<double>>;
  nb::class_<Results>(module, "Results")
      .def("json", &Results::json)
      .def("__getstate__",
           [](const Results& own) {
             return State{{Fields{{own.digest, own.backend}, {own.metrics, own.representation_share}},
                           Messages{own.notes, own.warnings}},
                          own.download_time_percentiles_ms};
           })
      .def("__setstate__", [](Results& own, const State& state) {
        const auto& [notes, warnings] = state.first.second;
        const auto& [words, numbers] = state.first.first;
        new (&own) Results{words.first, words.second, numbers.first, numbers.second, notes, warnings, state.second};
      });
}

}  // namespace

void bind_experiments(nb::module_& module) {
  bind_results(module);
  nb::class_<Scenario>(module, "Scenario")
      .def(nb::init<const std::string&, const Registry&>())
      .def("set", [](Scenario& scenario, std::string_view key, std::string_view value) { scenario.set(key, value); })
      .def("get", &Scenario::get)
      .def("to_toml", &Scenario::to_toml);

  // A callback takes the GIL, and Python then handles Ctrl-C: its exception unwinds the run.
  nb::class_<RunOptions>(module, "RunOptions")
      .def("__init__", [](RunOptions* options, const std::string& backend, std::size_t threads,
                          std::function<bool(double)> on_progress, const std::string& gpu_work) {
        new (options) RunOptions{backend, threads, std::move(on_progress), gpu_work};
      });

  nb::class_<Run>(module, "Run")
      .def("__init__",
           [](Run* run, const Scenario& scenario, const RunOptions& options, bool keeps_tables, std::int64_t period,
              bool keeps_gil, const nb::bytes& folder) {
             // As bytes, since an empty path would arrive as ".".
             const Run::Details details{keeps_tables, Duration(period), std::string(folder.c_str(), folder.size())};
             std::optional<nb::gil_scoped_release> released;
             if (!keeps_gil) released.emplace();
             new (run) Run(scenario, options, details);
           })
      .def("results", &Run::results, nb::rv_policy::copy)
      .def("to_html", &Run::to_html)
      .def("warnings", [](const Run& run) { return std::vector(run.warnings().begin(), run.warnings().end()); })
      .def("table", [](const Run& run, std::string_view name) {
        return records([&](const RowSink& sink) { run.table(name, sink); });
      });

  using Axes = std::vector<std::pair<std::string, std::vector<std::string>>>;
  // It is closed by hand, since a traceback that holds it would also hold the folder's lock.
  struct Folder {
    std::optional<Sweep> sweep;
  };
  nb::class_<Folder>(module, "Sweep")
      .def(
          "__init__",
          [](Folder* folder, const Scenario& scenario, const Axes& given, const std::filesystem::path& path,
             const RunOptions& options, const Sweep::Listener& on_note, const Sweep::Listener& on_warning) {
            std::vector<Sweep::Axis> axes;
            for (const auto& [key, values] : given) axes.push_back({key, values});
            new (folder) Folder{Sweep(scenario, axes, path, options, on_note, on_warning)};
          },
          nb::call_guard<nb::gil_scoped_release>())
      .def(
          "finish", [](Folder& folder) { return folder.sweep.value().finish(); },
          nb::call_guard<nb::gil_scoped_release>())
      .def("table",
           [](const Folder& folder) { return records([&](const RowSink& sink) { folder.sweep.value().table(sink); }); })
      .def("to_html", [](const Folder& folder) { return folder.sweep.value().to_html(); })
      .def("missing", [](const Folder& folder) { return folder.sweep.value().missing(); })
      .def("scenario", [](const Folder& folder, std::size_t run) { return folder.sweep.value().scenario(run); })
      .def("save",
           [](Folder& folder, std::size_t run, const Results& results) { folder.sweep.value().save(run, results); })
      .def("close", [](Folder& folder) { folder.sweep.reset(); });

  module.def(
      "make_report",
      [](const std::filesystem::path& folder, const std::string& x, const std::vector<std::string>& metrics, bool log,
         const std::string& relative_to,
         const Sweep::Listener& on_warning) { return make_report(folder, {x, metrics, log, relative_to}, on_warning); },
      nb::call_guard<nb::gil_scoped_release>());
}

}  // namespace popnetcod::python
