#pragma once

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/memo.hpp"
#include "base/units.hpp"
#include "popnetcod/registry.hpp"
#include "scenario/events.hpp"
#include "scenario/own_route.hpp"
#include "scenario/store_size.hpp"
#include "text/input.hpp"

namespace popnetcod::scenario {

/// A table [content.NAME].
struct ContentValues {
  std::string sources, kind;
  std::optional<std::uint64_t> count, object_packets;
  std::optional<double> zipf, zipf_shift;
  bool spread = false;
  Duration freshness{};
  std::optional<std::string> strategy;
};

/// A table [demand.NAME].
struct DemandValues {
  std::string clients, content, arrivals = "closed", order = "popular";
  std::optional<double> rate;
  Duration start{}, start_spread{};
  std::optional<Duration> stop;
  std::optional<std::uint64_t> requests;
  std::uint64_t warm_up = 0;
  bool retransmit = true, abandon = false;
  // Only the top-level workload gives these.
  std::string start_pattern;  ///< Empty if each client draws its start from a stream of its own.
  Duration play_time{};       ///< Of each object.
};

/// A table [links.NAME].
struct LinkValues {
  std::string from, to;
  std::optional<BitRate> rate;
  std::optional<Duration> delay;
  std::optional<double> loss, metric;
  std::optional<std::uint64_t> queue;
};

/// The kinds of table of which a scenario can have many, each with a name.
inline constexpr std::array<std::string_view, 3> named_tables{"content", "demand", "links"};

enum class Coding : std::uint8_t { off, netcodndn, fan_out, lanes };

/// A scenario's values, typed. schema.cpp gives each its key, default, range and help. An empty optional is `auto`.
struct Values {
  using List = std::vector<std::string>;
  using AutoCount = std::optional<std::uint64_t>;

  std::string name, engine, policy, workload;
  StoreSize cache_size;
  std::uint64_t seed = 0;
  Coding coding{};
  bool payload = false;
  AutoCount object_packets;
  std::optional<Duration> time_limit;
  std::vector<LinkEvent> events;

  std::optional<std::string> edge_policy, core_policy;
  std::optional<StoreSize> edge_size, core_size, budget;
  std::string budget_sharing;
  List node_policies, node_sizes;

  std::string topology_file, generator, sources, clients, routing;
  std::optional<std::string> routers;
  std::vector<OwnRoute> routes;
  AutoCount attached_clients;
  std::uint64_t scale = 0, core_routers = 0, edge_routers = 0, layered_clients = 0, regions = 0, edge_uplinks = 0,
                client_uplinks = 0;
  std::uint64_t line_routers = 0, line_clients = 0, tree_depth = 0, tree_fanout = 0;

  std::optional<BitRate> core_rate, link_rate;
  std::optional<Duration> link_delay;
  AutoCount link_queue;
  double link_loss = 0;
  std::optional<double> loss_burst;
  BitRate client_rate, client_rate_deviation, client_rate_floor;
  std::string client_rate_traces, queue_discipline;

  std::string strategy, pit;
  List node_strategies;
  Duration retry_after{};
  bool nacks = false;
  AutoCount pit_size;
  std::optional<Duration> reroute_after;

  std::uint64_t packet_size = 0, generation_size = 0, interest_size = 0, data_overhead = 0;
  Duration interest_lifetime{}, sigma_reset{};
  bool repair = false;
  std::string field;
  double density = 1;
  bool systematic = false;

  std::uint64_t window = 0;
  bool adaptive_window = false;
  std::optional<double> redundancy;
  std::string control, timer, start_pattern;
  Duration start_spread{}, buffer{};

  std::uint64_t videos = 0;
  AutoCount segments;
  Duration segment_duration{};
  List bitrates;
  std::string ladder_file, period, abr;
  double video_zipf = 0;

  std::uint64_t objects = 0, object_requests = 0, object_warm_up = 0;
  double object_zipf = 0, object_zipf_shift = 0;
  Duration play_time{};

  std::string trace_file, trace_format;
  std::optional<std::string> id_column, size_column, time_column;
  std::string client_column;
  std::optional<bool> trace_header;
  std::uint64_t trace_warm_up = 0;
  std::string trace_pace;
  double trace_speed = 1;

  std::map<std::string, ContentValues> contents;
  std::map<std::string, DemandValues> demands;
  std::map<std::string, LinkValues> links;

  PartParameters parameters;
};

/// The declaration of one key.
struct Setting {
  /// What a value is. On the command line, a list's items are separated by ';'.
  enum class Shape : std::uint8_t { literal, word, text, path, list };

  std::string key;
  Shape shape;
  std::string range;
  std::string default_value;
  std::string help;
  /// Checks and stores a value, and returns its standard spelling.
  std::function<std::string(Values&, std::string_view)> assign;
};

/// The built-in keys, then those of the parts.
std::vector<Setting> make_schema(const std::shared_ptr<const Registry>& parts);

/// The keys of one of the named tables. None for any other kind.
std::vector<Setting> make_table(const std::string& kind, const std::string& name,
                                const std::shared_ptr<const Registry>& parts);

/// A scenario: its values, how each is spelled, and where each was given. It starts as the preset `paper`.
class Settings : public Values {
 public:
  explicit Settings(Registry parts = {});

  /// `origin` is the flag, or the file and line, for messages.
  void set(std::string_view key, std::string_view value, const std::string& origin = {});
  /// Adds a named table, such as "content.NAME", with its defaults, unless it is there. Returns false for any other
  /// table.
  bool open_table(std::string_view heading);
  /// Like setting(), but opens the key's table first. Valid until another is opened.
  const Setting& open(std::string_view key);
  [[nodiscard]] bool has(const std::string& key) const { return schema_->positions.contains(key); }
  [[nodiscard]] const std::string& get(std::string_view key) const { return spellings_[position(key)]; }
  [[nodiscard]] const Setting& setting(std::string_view key) const { return schema()[position(key)]; }
  [[nodiscard]] const std::vector<Setting>& schema() const { return schema_->settings; }
  [[nodiscard]] const Registry& parts() const { return *parts_; }

  [[nodiscard]] std::vector<Setting> table(const std::string& kind, const std::string& table_name) const {
    return make_table(kind, table_name, parts_);
  }

  [[nodiscard]] const std::string& origin(std::string_view key) const { return origins_[position(key)]; }
  /// The named tables that were given a key, and whether anything but --set gave one.
  [[nodiscard]] const std::map<std::string, bool>& tables_given() const { return tables_given_; }
  /// "mine.toml:3: cache_size", or "--cache-size".
  [[nodiscard]] std::string place(std::string_view key) const;
  [[noreturn]] void fail(std::string_view key, std::string_view cause) const;

  /// Calls make(). An InputError that begins with a key and a colon gains the place where that key was given.
  void check_part(const std::function<void()>& make) const;

  /// The file that a key of paths names.
  [[nodiscard]] text::Input input(std::string_view key) const;

  /// From now on, these settings and their copies take their files not to change, and parse a trace only once.
  void share_what_is_read() { memo_ = std::make_shared<Memo>(); }
  /// Null unless they do.
  [[nodiscard]] Memo* memo() const { return memo_.get(); }

  [[nodiscard]] bool serves_requests() const { return engine == "requests"; }
  /// What clients ask for if there is no table of demand: `workload`, or the kind of the one content. Else empty.
  [[nodiscard]] std::string implied_workload() const;
  [[nodiscard]] bool has_nfd_pit() const {
    return pit == "auto" ? coding == Coding::off && retry_after > Duration::zero() : pit == "nfd";
  }
  [[nodiscard]] bool routes_to_each_source() const { return routing == "per-source" || routing == "all"; }
  [[nodiscard]] bool can_loop() const { return routes_to_each_source() || !routes.empty(); }

 private:
  struct Keys {
    std::vector<Setting> settings;
    std::map<std::string, std::size_t> positions;
  };

  [[nodiscard]] std::size_t position(std::string_view key) const;
  void declare(std::vector<Setting> settings);

  std::shared_ptr<const Registry> parts_;
  std::shared_ptr<Keys> schema_ = std::make_shared<Keys>();  ///< Copied before a change, if it is shared.
  std::vector<std::string> spellings_;
  std::vector<std::string> origins_;
  std::map<std::string, bool> tables_given_;
  std::shared_ptr<text::Inputs> inputs_ = std::make_shared<text::Inputs>();
  std::shared_ptr<Memo> memo_;
};

/// The two sides of a list item "LEFT=RIGHT".
std::pair<std::string, std::string> split_assignment(std::string_view item);

}  // namespace popnetcod::scenario
