#pragma once

#include <array>

#include "measure/record.hpp"
#include "plan/plan.hpp"
#include "popnetcod/experiments.hpp"

// The details of one run.
namespace popnetcod::report {

/// What the whole network did in each period.
class TimeSeries {
 public:
  static constexpr std::string_view name = "timeseries";
  /// 500 ms, or more if the demand spans hours.
  static Duration default_period(const plan::Plan& plan);
  static void check_period(Duration period);

  TimeSeries(const plan::Plan& plan, RowSink sink);
  void add(const measure::Snapshot& before, const measure::Snapshot& now);

 private:
  const plan::Plan& plan_;
  RowSink sink_;
};

/// Each direction of a link in each period, unless nothing waited there, or was dropped or marked.
class QueueSeries {
 public:
  static constexpr std::string_view name = "queues";

  QueueSeries(const plan::Plan& plan, RowSink sink);
  void add(const measure::Snapshot& before, const measure::Snapshot& now);

 private:
  const plan::Plan& plan_;
  RowSink sink_;
};

/// A table that is made when the run has ended.
struct FinalTable {
  std::string_view name;
  void (*list)(const plan::Plan&, const measure::Record&, const RowSink&);
};
std::array<FinalTable, 4> final_tables();

/// The name of a download's representation; empty unless it is of a video.
std::string representation_of(const plan::Plan& plan, const workload::Download& download);

}  // namespace popnetcod::report
