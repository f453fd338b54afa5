#include "scenario/workload.hpp"

namespace popnetcod::scenario {
namespace {

void check_workload(const Settings& s, const std::string& kind) {
  if (s.demands.empty() && s.contents.size() > 1)
    s.fail("content." + s.contents.rbegin()->first + ".sources",
           "with several contents, tables [demand.NAME] must say who asks for which");
  if (kind == "trace" && s.trace_file.empty())
    s.fail("workload", "a trace needs a file: give --trace FILE, or trace.file");
}

/// The one class of clients that the top-level keys describe.
template <class Take>
DemandValues demand_of(const Settings& s, const std::string& kind, const Take& take) {
  DemandValues demand;
  demand.start_pattern = "uniform";
  if (kind != "trace" || s.trace_pace == "clients") {
    demand.start_spread = take("client.start_spread", s.start_spread);
    demand.start_pattern = take("client.arrivals", s.start_pattern);
  }
  if (kind != "objects") return demand;
  demand.requests = take("objects.requests", s.object_requests);
  demand.warm_up = take("objects.warm_up", s.object_warm_up);
  demand.play_time = take("objects.play_time", s.play_time);
  return demand;
}

}  // namespace

Workload workload_of(const Settings& s) {
  const std::string kind = s.implied_workload();
  check_workload(s, kind);
  Workload all{s.contents, s.demands, {}};
  const auto take = [&](const std::string& key, auto value) {
    all.keys_taken.insert(key);
    return value;
  };
  if (kind == s.workload) take("workload", kind);
  if (all.contents.empty()) all.contents[""].kind = kind.empty() ? "objects" : kind;
  for (auto& [name, content] : all.contents) {
    if (kind == "trace") content.kind = kind;
    const bool is_video = content.kind == "video";
    if (!content.strategy) content.strategy = take("forwarding.strategy", s.strategy);
    if (!content.object_packets && !is_video) content.object_packets = take("object_packets", s.object_packets);
    if (!content.object_packets && name.empty() && kind == "objects") content.object_packets = 100;
    if (kind == "trace") continue;
    if (!content.count) content.count = take(content.kind + ".count", is_video ? s.videos : s.objects);
    if (!content.zipf) content.zipf = take(content.kind + ".zipf", is_video ? s.video_zipf : s.object_zipf);
    if (!content.zipf_shift) content.zipf_shift = is_video ? 0 : take("objects.zipf_shift", s.object_zipf_shift);
  }
  if (all.demands.empty()) all.demands[""] = demand_of(s, kind, take);
  return all;
}

}  // namespace popnetcod::scenario
