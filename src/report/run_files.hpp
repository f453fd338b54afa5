#pragma once

#include "base/atomic_file.hpp"
#include "simulation/plan.hpp"
#include "simulation/record.hpp"

namespace popnetcod::report {

/// timeseries.csv: what the whole network did in each period.
class TimeSeriesFile {
 public:
  TimeSeriesFile(const std::filesystem::path& folder, const simulation::Plan& plan);
  void add(const simulation::Snapshot& before, const simulation::Snapshot& now);
  void commit() { file_.commit(); }

 private:
  const simulation::Plan& plan_;
  AtomicFile file_;
};

/// Writes routers.csv and segments.csv, and the network as nodes.csv and links.csv.
void write_run_tables(const std::filesystem::path& folder, const simulation::Plan& plan,
                      const simulation::Record& record);

/// The name of a download's representation; empty unless it is of a video.
std::string representation_of(const simulation::Plan& plan, const apps::Download& download);

}  // namespace popnetcod::report
