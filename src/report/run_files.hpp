#pragma once

#include "base/atomic_file.hpp"
#include "experiment/plan.hpp"
#include "experiment/record.hpp"

namespace popnetcod::report {

/// timeseries.csv: what the whole network did in each period.
class TimeSeriesFile {
 public:
  TimeSeriesFile(const std::filesystem::path& folder, const experiment::Plan& plan);
  void add(const experiment::Snapshot& before, const experiment::Snapshot& now);
  void commit() { file_.commit(); }

 private:
  const experiment::Plan& plan_;
  AtomicFile file_;
};

/// Writes routers.csv and segments.csv, and the network as nodes.csv and links.csv.
void write_run_tables(const std::filesystem::path& folder, const experiment::Plan& plan,
                      const experiment::Record& record);

/// The name of a download's representation; empty unless the workload is video.
std::string representation_of(const experiment::Plan& plan, const apps::Download& download);

}  // namespace popnetcod::report
