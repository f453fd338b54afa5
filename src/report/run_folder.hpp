#pragma once

#include <filesystem>
#include <optional>

#include "experiment/results_folder.hpp"
#include "report/ndnsim_tracers.hpp"
#include "report/run_tables.hpp"

namespace popnetcod::report {

/// Writes the files of `run --out`. The plan must outlive it.
class RunFolder {
 public:
  RunFolder(const std::filesystem::path& path, const plan::Plan& plan, bool with_tracers);

  void add(const measure::Snapshot& now);
  void finish(const measure::Record& record, const Results& results);

 private:
  [[nodiscard]] std::filesystem::path file_of(std::string_view table) const;

  const plan::Plan& plan_;
  experiment::ResultsFolder folder_;
  AtomicFile series_file_;
  TimeSeries series_;
  AtomicFile queues_file_;
  QueueSeries queues_;
  std::optional<NdnsimTracers> tracers_;
  measure::Snapshot before_;
};

}  // namespace popnetcod::report
