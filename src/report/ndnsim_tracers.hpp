#pragma once

#include "base/atomic_file.hpp"
#include "measure/record.hpp"
#include "plan/plan.hpp"

namespace popnetcod::report {

/// The files of ndnSIM's L3RateTracer, CsTracer and AppDelayTracer, and of amus-ndnSIM's DASHPlayerTracer.
class NdnsimTracers {
 public:
  NdnsimTracers(const std::filesystem::path& folder, const plan::Plan& plan);

  void add(const measure::Snapshot& before, const measure::Snapshot& now);
  /// `downloads` are in the order of client, class and number.
  void commit(std::span<const workload::Download> downloads);

 private:
  void add_delay(const workload::Answer& answer);
  void add_rates(const measure::Snapshot& before, const measure::Snapshot& now);
  void write_rate(const std::string& start, std::string_view type, std::uint64_t packets, std::uint64_t bytes,
                  double seconds);

  const plan::Plan& plan_;
  AtomicFile rates_;
  AtomicFile stores_;
  AtomicFile delays_;
  AtomicFile players_;
  /// Packets and kilobytes a second, for each row of a period.
  std::vector<std::pair<double, double>> smoothed_;
  std::size_t row_ = 0;
};

}  // namespace popnetcod::report
