#pragma once

#include <array>

#include "popnetcod/experiments.hpp"
#include "simulation/plan.hpp"
#include "simulation/record.hpp"

// The details of one run.
namespace popnetcod::report {

/// What the whole network did in each period.
class TimeSeries {
 public:
  static constexpr std::string_view name = "timeseries";
  /// 500 ms, or more if the demand spans hours.
  static Duration default_period(const simulation::Plan& plan);
  static void check_period(Duration period);

  TimeSeries(const simulation::Plan& plan, RowSink sink);
  void add(const simulation::Snapshot& before, const simulation::Snapshot& now);

 private:
  const simulation::Plan& plan_;
  RowSink sink_;
};

/// A table that is made when the run has ended.
struct FinalTable {
  std::string_view name;
  void (*list)(const simulation::Plan&, const simulation::Record&, const RowSink&);
};
std::array<FinalTable, 4> final_tables();

/// The name of a download's representation; empty unless it is of a video.
std::string representation_of(const simulation::Plan& plan, const workload::Download& download);

}  // namespace popnetcod::report
