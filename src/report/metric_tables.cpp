#include "report/metric_tables.hpp"

#include <algorithm>
#include <array>

#include "experiment/outcome.hpp"
#include "text/words.hpp"

namespace popnetcod::report {
namespace {

struct Subject {
  const char* heading;
  /// A key that ends in '*' stands for all that begin so.
  std::string_view keys;
};

constexpr auto subjects = std::to_array<Subject>({
    {"Caching",
     "hit_rate store_hit_rate aggregation_rate edge_* core_* request_hit_ratio byte_hit_ratio source_load_reduction"},
    {"Clients", "goodput_mbps throughput_mbps download_time_* delay_* hops_* client_interests non_innovative_share"},
    {"Requests", "requests_* segments_* share_* startup_delay_seconds stall_seconds quality_switches"},
    {"Routers",
     "router_interests store_hits aggregated_interests stored_packets evicted_packets no_room_packets pit_peak "
     "timeouts nacks open_interests"},
    {"Links",
     "link_load_* source_data_packets client_data_packets transmissions deliveries queue_* marks link_losses repairs "
     "packets_in_flight"},
    {"Classes of clients", "demands.*"},
    {"The run", "*"},
});

/// Takes out of `keys` those that match, in the order of the patterns.
Table take_rows(const Results& results, Vocabulary vocabulary, const Subject& subject, std::vector<std::string>& keys) {
  Table table{{{subject.heading, "Value"}}};
  for (const std::string& pattern : text::split(subject.keys, ' ')) {
    std::erase_if(keys, [&](const std::string& key) {
      if (pattern.ends_with('*') ? !key.starts_with(pattern.substr(0, pattern.size() - 1)) : key != pattern)
        return false;
      if (!vocabulary.covers(key)) return true;
      const Presentation shown(key, vocabulary);
      const std::optional<double> value = experiment::value_of(results, key);
      table.rows.push_back({shown.label_with_unit(), value ? shown.format(*value) : "-"});
      return true;
    });
  }
  return table;
}

std::vector<std::string> keys_of(const Results& results) { return experiment::Outcome{{}, {{0, results}}}.keys(); }

/// Those that would not be shown as 0, each with a blank after it.
std::string those_above_zero(const Results& results, const std::vector<std::string>& keys) {
  std::string found;
  for (const std::string& key : keys) found += experiment::value_of(results, key) >= 0.005 ? key + " " : "";
  return found;
}

/// The measure of caching to show first. The paper's `hit_rate` is a mean over routers, which ranks a scheme with
/// longer paths lower however well it spares the sources; but a video's segment is seldom a hit as a whole.
std::string leading_key(const Results& results) {
  return results.representation_share.empty() && experiment::value_of(results, "request_hit_ratio")
             ? "request_hit_ratio"
             : "hit_rate";
}

void add_identity(Table& table, const Results& results) {
  table.rows.push_back({"Back end", results.backend});
  table.rows.push_back({"Digest", results.digest});
}

}  // namespace

std::vector<std::string> trouble_keys() {
  return {"requests_failed", "nacks", "timeouts", "queue_drops", "marks", "link_losses", "repairs"};
}

Table summary_table(const Results& results, Vocabulary vocabulary) {
  const std::string patterns =
      leading_key(results) +
      " hit_rate store_hit_rate aggregation_rate edge_hit_rate core_hit_rate request_hit_ratio byte_hit_ratio "
      "goodput_mbps throughput_mbps source_load_reduction non_innovative_share download_time_mean_ms delay_mean_ms "
      "delay_p95_ms hops_mean link_load_mean " +
      those_above_zero(results, {"queue_delay_mean_ms"}) + "startup_delay_seconds stall_seconds share_* segments_* " +
      those_above_zero(results, trouble_keys()) + those_above_zero(results, {"verified_generations"}) +
      "demands.* transmissions simulated_seconds wall_seconds peak_memory_mb";
  std::vector<std::string> keys = keys_of(results);
  Table table = take_rows(results, vocabulary, {"Metric", patterns}, keys);
  add_identity(table, results);
  return table;
}

Table headline_table(const Results& results, Vocabulary vocabulary) {
  const std::string patterns = those_above_zero(results, {"requests_failed", "stall_seconds"});
  std::vector<std::string> keys = keys_of(results);
  return take_rows(results, vocabulary,
                   {"Metric", leading_key(results) + " source_load_reduction goodput_mbps delay_mean_ms " + patterns},
                   keys);
}

std::vector<Table> tables_by_subject(const Results& results, Vocabulary vocabulary) {
  std::vector<std::string> keys = keys_of(results);
  std::vector<Table> tables;
  for (const Subject& subject : subjects) tables.push_back(take_rows(results, vocabulary, subject, keys));
  add_identity(tables.back(), results);
  std::erase_if(tables, [](const Table& table) { return table.rows.size() == 1; });
  return tables;
}

}  // namespace popnetcod::report
