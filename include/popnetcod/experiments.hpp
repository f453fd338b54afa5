#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "popnetcod/simulate.hpp"
#include "popnetcod/time.hpp"

// What `popnetcod run --out`, `sweep` and `report` do, for programs.
namespace popnetcod {

/// A table's cell: nothing, a count, a measure or text.
using Cell = std::variant<std::monostate, std::uint64_t, double, std::string>;
/// Takes a table row by row. The first is the header.
using RowSink = std::function<void(std::span<const Cell>)>;

/// A simulation that has ended, and its details.
class POPNETCOD_API Run {
 public:
  struct Details {
    bool keeps_tables = true;        ///< They take memory for each request.
    Duration period{};               ///< Of the time series. 0 is the command line's default.
    std::filesystem::path folder{};  ///< Where to save the run, as `--out` does. Empty is nowhere.
  };

  Run(const Scenario& scenario, const RunOptions& options, const Details& details);

  [[nodiscard]] const Results& results() const;
  /// The last of the results' notes: those that put the figures in doubt.
  [[nodiscard]] std::span<const std::string> warnings() const;
  /// "timeseries", "queues", "routers", "segments", "nodes" or "links", with the columns of the CSV file of that name.
  void table(std::string_view name, const RowSink& sink) const;
  /// The table that `popnetcod run` prints, as a piece of HTML.
  [[nodiscard]] std::string to_html() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

/// Every combination of some keys' values, saved run by run in a results folder.
class POPNETCOD_API Sweep {
 public:
  struct Axis {
    std::string key;  ///< As for Scenario::set().
    std::vector<std::string> values;
  };
  using Listener = std::function<void(const std::string&)>;

  /// Makes the folder, or takes up one that holds the same sweep, and keeps it locked. `on_note` hears one note of a
  /// kind. finish() tells each kind of warning once, with its count of runs, to `on_warning`, or without one to
  /// `on_note`.
  Sweep(const Scenario& scenario, const std::vector<Axis>& axes, const std::filesystem::path& folder,
        RunOptions options, Listener on_note, Listener on_warning = {});
  Sweep(Sweep&&) noexcept;
  Sweep& operator=(Sweep&&) noexcept;
  ~Sweep();

  /// Does the missing runs side by side, and writes the folder's tables. Returns a message for each run that failed.
  std::vector<std::string> finish();
  /// The rows of results.csv.
  void table(const RowSink& sink) const;
  /// The table that `popnetcod sweep` prints, as a piece of HTML.
  [[nodiscard]] std::string to_html() const;

  // For a caller that does some of the runs in its own way.
  [[nodiscard]] std::vector<std::size_t> missing() const;
  [[nodiscard]] Scenario scenario(std::size_t run) const;
  void save(std::size_t run, const Results& results);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The flags of `popnetcod report`. An empty one is not given.
struct ReportOptions {
  std::string x{};
  std::vector<std::string> metrics{};
  bool log = false;
  std::string relative_to{};
};

/// Draws the figures of a results folder, and returns the path of its report.html. Bad input throws InputError.
POPNETCOD_API std::filesystem::path make_report(const std::filesystem::path& folder, const ReportOptions& options = {},
                                                const std::function<void(const std::string&)>& on_warning = {});

}  // namespace popnetcod
