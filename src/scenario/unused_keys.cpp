// Input is never ignored in silence.
#include <fmt/format.h>

#include <algorithm>

#include "scenario/settings.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {
namespace {

using Parts = std::vector<std::string>;

bool is_any_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, word) > 0;
}

/// Whether some content of this kind leaves the value to the top-level tables.
template <class T>
bool inherits(const Settings& s, std::string_view kind, std::optional<T> ContentValues::* value) {
  if (s.contents.empty()) return kind == (s.demands.empty() ? s.workload : "objects");
  return std::ranges::any_of(
      s.contents, [&](const auto& content) { return content.second.kind == kind && !(content.second.*value); });
}

std::string why_unused_in_table(const Settings& s, const Parts& key) {
  if (key[0] == "demand")
    return key[2] == "rate" && s.demands.at(key[1]).arrivals == "closed" ? "its arrivals are closed" : "";
  if (s.implied_workload() == "trace" && is_any_of(key[2], {"kind", "count", "zipf", "zipf_shift"}))
    return "the objects are the trace's";
  return key[2] == "object_packets" && s.contents.at(key[1]).kind == "video" ? "it is video" : "";
}

std::string why_unused_by_workload(const Settings& s, const std::string& key, const std::string& table) {
  const std::string workload = s.implied_workload();
  const std::string reason =
      s.demands.empty() ? "the workload is " + workload : "the tables of content and demand replace it";
  const auto unless = [&](bool is_used) { return is_used ? std::string() : reason; };
  if (key == "workload") return unless(workload == s.workload);
  if (is_any_of(key, {"client.arrivals", "client.start_spread"}))
    return workload == "trace" && s.trace_pace != "clients" ? "trace.pace is " + s.trace_pace
                                                            : unless(s.demands.empty());
  if (key == "trace.speed" && s.trace_pace != "timed") return "trace.pace is " + s.trace_pace;
  if (table == "trace" || (workload == "trace" && is_any_of(table, {"video", "objects"})))
    return unless(table == workload);
  if (key == "object_packets")
    return unless(workload == "trace" || inherits(s, "objects", &ContentValues::object_packets));
  if (is_any_of(key, {"objects.count", "video.count"})) return unless(inherits(s, table, &ContentValues::count));
  if (is_any_of(key, {"objects.zipf", "video.zipf"})) return unless(inherits(s, table, &ContentValues::zipf));
  if (key == "objects.zipf_shift") return unless(inherits(s, table, &ContentValues::zipf_shift));
  const bool has_video =
      std::ranges::any_of(s.contents, [](const auto& content) { return content.second.kind == "video"; });
  return unless(!is_any_of(table, {"video", "objects"}) || table == workload || (table == "video" && has_video));
}

std::string why_unused(const Settings& s, const std::string& key) {
  const Parts parts = text::split(key, '.');
  const std::string& table = parts[0];
  if (parts.size() == 3) return why_unused_in_table(s, parts);
  if (std::string reason = why_unused_by_workload(s, key, table); !reason.empty()) return reason;
  const bool of_generator = is_any_of(table, {"layered", "line", "tree"});
  if ((of_generator || key == "topology.generator") && !s.topology_file.empty()) return "the network comes from a file";
  if (of_generator && table != s.generator) return "the generator is " + s.generator;
  if (key == "video.bitrates" && !s.ladder_file.empty() && s.ladder_file.find(".m3u") == std::string::npos)
    return "the ladder comes from a file";
  if (key == "video.period" && s.ladder_file.empty()) return "there is no ladder file";
  if (key == "video.fixed_representation" && s.abr != "fixed") return "video.abr is " + s.abr;
  if (key == "cache_size" && s.budget) return "cache.budget sizes the stores";
  if (key == "cache.placement" && !s.budget) return "there is no cache.budget";
  if (key == "forwarding.reroute_after" && s.events.empty()) return "there are no events";
  if (key.starts_with("link.client_rate") && key != "link.client_rate_traces" && !s.client_rate_traces.empty())
    return "the rates follow link.client_rate_traces";
  return key == "protocol.generation_size" && !s.coding ? "coding is off" : "";
}

/// A flag with a mistyped name opens a table of its own.
void note_new_tables(const Settings& settings, std::vector<std::string>& notes) {
  std::map<std::string, bool> is_in_file;
  for (const Setting& entry : settings.schema()) {
    if (const std::string& origin = settings.origin(entry.key);
        !origin.empty() && std::ranges::count(entry.key, '.') == 2)
      is_in_file[entry.key.substr(0, entry.key.rfind('.'))] |= origin != "--set";
  }
  if (std::ranges::none_of(is_in_file, [](const auto& table) { return table.second; })) return;
  for (const auto& [table, in_file] : is_in_file) {
    if (!in_file)
      notes.push_back(fmt::format("--set added the table [{}], which the scenario file does not have", table));
  }
}

}  // namespace

std::vector<std::string> unused_keys(const Settings& settings) {
  std::vector<std::string> notes;
  for (const Setting& entry : settings.schema()) {
    if (settings.origin(entry.key).empty() || settings.get(entry.key) == entry.default_value) continue;
    if (const std::string reason = why_unused(settings, entry.key); !reason.empty())
      notes.push_back(fmt::format("{} has no effect: {}", settings.place(entry.key), reason));
  }
  note_new_tables(settings, notes);
  return notes;
}

}  // namespace popnetcod::scenario
