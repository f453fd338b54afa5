#pragma once

#include <memory>

#include "apps/workload.hpp"
#include "apps/zipf.hpp"
#include "formats/trace/trace.hpp"
#include "scenario/ladder.hpp"
#include "scenario/settings.hpp"

namespace popnetcod::simulation {

class TraceReplay;

/// The catalogue, and what each client asks for. It depends on the seed, never on the policy.
class Demand {
 public:
  Demand(const scenario::Settings& settings, std::size_t clients, const formats::ReadingProgress& on_reading);
  ~Demand();

  /// Clients are numbered from 0, in the order of their nodes.
  [[nodiscard]] std::unique_ptr<apps::Workload> workload(std::size_t client) const;

  [[nodiscard]] const ndn::Catalogue& catalogue() const { return *catalogue_; }
  /// Without representations unless the workload is video.
  [[nodiscard]] const scenario::Ladder& ladder() const { return ladder_; }
  [[nodiscard]] const std::vector<std::string>& notes() const { return notes_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  /// By all clients, with the warm-up.
  [[nodiscard]] std::uint64_t requests() const { return requests_; }
  /// What one client fetches, at most or about.
  [[nodiscard]] double packets_per_client() const { return packets_per_client_; }
  [[nodiscard]] Instant time_limit() const;

 private:
  void prepare_videos();
  void prepare_objects();
  void prepare_trace(const formats::ReadingProgress& on_reading);
  void make_catalogue(std::uint64_t contents, std::vector<std::uint32_t> packets);
  void require_fit(Duration segment) const;

  const scenario::Settings& settings_;
  std::vector<Instant> starts_;
  scenario::Ladder ladder_;
  std::vector<std::string> notes_;
  std::vector<std::string> warnings_;
  std::vector<BitRate> bitrates_;
  std::unique_ptr<ndn::Catalogue> catalogue_;
  std::unique_ptr<apps::Zipf> popularity_;
  std::unique_ptr<TraceReplay> trace_;
  std::uint64_t requests_ = 0;
  double packets_per_client_ = 0;
  double playing_seconds_ = 0;
};

}  // namespace popnetcod::simulation
