// Every scenario key is declared here, once. The TOML reader, --set, `popnetcod scenario` and the reference
// page all come from this table.
#include <set>

#include "kernels/work.hpp"
#include "scenario/limits.hpp"
#include "scenario/setting_types.hpp"

namespace popnetcod::scenario {
namespace {

using namespace std::chrono_literals;
using namespace types;

template <class T, class Store>
Setting declaration(const std::string& key, const Type<T>& type, const std::string& default_value,
                    const std::string& help, const Store& store) {
  const auto assign = [type, store](Values& values, std::string_view text) {
    const T value = type.parse(text);
    store(values, value);
    return type.spell(value);
  };
  return {key, type.shape, type.range, default_value, help, assign};
}

Type<std::string> globs() { return free_text("globs, separated by commas"); }

/// The keys of one named table.
template <class Table>
struct NamedTable {
  std::string kind;
  std::string name;
  std::map<std::string, Table> Values::* tables;
  std::vector<Setting> settings{};

  template <class T>
  void add(const char* key, T Table::* field, const Type<T>& type, const char* default_value, const char* help) {
    settings.push_back(declaration(
        kind + "." + name + "." + key, type, default_value, help,
        [all = tables, own = name, field](Values& values, const T& value) { (values.*all)[own].*field = value; }));
  }
};

std::vector<Setting> content_table(const std::string& name, const std::shared_ptr<const Registry>& parts) {
  using Content = ContentValues;
  NamedTable<Content> table{"content", name, &Values::contents};
  table.add("sources", &Content::sources, globs(), "",
            "The nodes that serve it, which makes them sources. Empty is all sources.");
  table.add("kind", &Content::kind, choice("objects, video"), "objects", "Video is described by the table `video`.");
  table.add("count", &Content::count, or_auto(count(1, limits::catalogue)), "auto",
            "Objects or videos. Auto is as in the table of its kind.");
  table.add("zipf", &Content::zipf, or_auto(number(0, 10)), "auto",
            "The exponent of popularity. Auto is as in the table of its kind.");
  table.add("zipf_shift", &Content::zipf_shift, or_auto(number(0, 1e6)), "auto",
            "Mandelbrot's shift. Auto is `objects.zipf_shift`, and 0 for video.");
  table.add("object_packets", &Content::object_packets, or_auto(count(1, limits::object_packets)), "auto",
            "The size of an object. Auto is the top-level key, or else 1.");
  table.add("spread", &Content::spread, flag(), "false",
            "Each object is at one of the sources, drawn from the seed. Otherwise each has all.");
  table.add("freshness", &Content::freshness, duration(0s, text::longest_duration), "0s",
            "A store stops answering with a packet this long after it arrived there. 0 is never.");
  table.add("strategy", &Content::strategy, or_auto(part_name(parts, &Registry::strategies)), "auto",
            "Auto is `forwarding.strategy`.");
  return table.settings;
}

std::vector<Setting> demand_table(const std::string& name) {
  using Demand = DemandValues;
  const auto time = duration(0s, text::longest_duration);
  NamedTable<Demand> table{"demand", name, &Values::demands};
  table.add("clients", &Demand::clients, globs(), "",
            "The nodes that ask, which makes them clients. Empty is all clients.");
  table.add("content", &Demand::content, free_text("a content's name", Shape::word), "",
            "What they ask for. Empty is the only one.");
  table.add("arrivals", &Demand::arrivals, choice("closed, constant, poisson, uniform"), "closed",
            "Closed asks when the last request ends. The others ask at `rate` whatever the answers do, without a "
            "window. Uniform gaps lie between 0 and twice their mean.");
  table.add("rate", &Demand::rate, or_word("none", number(1e-6, 1e7)), "none", "Requests a second, by each client.");
  table.add("order", &Demand::order, choice("popular, sequential"), "popular",
            "Sequential asks for objects 0, 1, 2 and so on, and ends with the last.");
  table.add("start", &Demand::start, time, "0s",
            "When they start. With constant arrivals, the first request is sent at this time.");
  table.add("start_spread", &Demand::start_spread, duration(0s, 240h), "0s",
            "Each client starts up to this much later, at random.");
  table.add("stop", &Demand::stop, or_word("never", time), "never", "No request starts from then on.");
  table.add("abandon", &Demand::abandon, flag(), "false",
            "The requests that are open at `stop` end there, unfinished.");
  table.add("requests", &Demand::requests, or_word("none", count(1, 1'000'000'000)), "none",
            "The most by each client, after its warm-up.");
  table.add("warm_up", &Demand::warm_up, count(0, 1'000'000'000), "0",
            "Requests by each client that the metrics leave out.");
  table.add("retransmit", &Demand::retransmit, flag(), "true",
            "Ask again when an Interest times out. Otherwise a time-out or a Nack fails the request.");
  return table.settings;
}

std::vector<Setting> links_table(const std::string& name) {
  using Links = LinkValues;
  NamedTable<Links> table{"links", name, &Values::links};
  table.add("from", &Links::from, globs(), "", "The nodes at one end of the links. Empty is all nodes.");
  table.add("to", &Links::to, globs(), "", "The nodes at the other end. The values hold in both directions.");
  table.add("rate", &Links::rate, or_auto(rate()), "auto",
            "It replaces any other rate of these links. Auto leaves them as they are.");
  table.add("delay", &Links::delay, or_auto(duration(0s, limits::link_delay)), "auto", "The same for their delay.");
  table.add("loss", &Links::loss, or_auto(number(0, 1)), "auto", "The same for their chance of losing a packet.");
  table.add("queue", &Links::queue, or_auto(count(0, limits::link_queue)), "auto",
            "The same for the packets that can wait.");
  table.add("metric", &Links::metric, or_auto(number(0, limits::link_metric)), "auto",
            "The same for their cost in routing.");
  return table.settings;
}

class Schema {
 public:
  explicit Schema(std::shared_ptr<const Registry> parts) : parts_(std::move(parts)) {
    declare_run();
    declare_stores();
    declare_network();
    declare_forwarding();
    declare_protocol();
    declare_workloads();
    parts_->for_each_list([this](const auto& list) {
      for (const auto& part : list.all()) {
        for (const PartParameter& parameter : part.parameters) declare_parameter(parameter);
      }
    });
  }

  std::vector<Setting> take() { return std::move(settings_); }

 private:
  template <class T>
  void add(const char* key, T Values::* field, const Type<T>& type, const char* default_value, const char* help) {
    settings_.push_back(declaration(key, type, default_value, help,
                                    [field](Values& values, const T& value) { values.*field = value; }));
  }

  void declare_run() {
    add("name", &Values::name, free_text("text"), "paper", "The title of tables and reports.");
    add("seed", &Values::seed, count(0, INT64_MAX), "1",
        "Decides every random draw. Topology and demand depend on nothing else.");
    add("engine", &Values::engine, choice("packets, requests"), "packets",
        "What is simulated: packets on links, or only each request's way through the stores, which is far quicker.");
    add("policy", &Values::policy, policy_, "popnetcod", "The routers' cache policy.");
    add("cache_size", &Values::cache_size, store_size_, "12500",
        "The size of each router's store. A share is of all content.");
    add("coding", &Values::coding, coded_protocol(), "true",
        "The protocol. True is NetCodNDN, and false is plain NDN.");
    add("payload", &Values::payload, flag(), "false",
        "Carry, recode, decode and verify real bytes, not only coefficients.");
    add("workload", &Values::workload, choice("video, objects, trace"), "video",
        "What clients ask for. Each has a table of its own.");
    add("object_packets", &Values::object_packets, or_auto(count(1, limits::object_packets)), "auto",
        "The size of every object. Auto is a trace's own sizes, or 1 if it has none; for `objects` it is 100.");
    add("time_limit", &Values::time_limit, or_auto(duration(1ms, text::longest_duration)), "auto",
        "The simulated time at which the run stops, whether or not all requests have ended. Auto sets a generous "
        "limit, "
        "which only stops a run that is stuck.");
    add("events", &Values::events, list_of<LinkEvent>(), "",
        "Links that fail, return or change their rate or loss. Without B, it is all of A's links.");
  }

  void declare_stores() {
    add("cache.edge_policy", &Values::edge_policy, or_auto(policy_), "auto",
        "The policy of routers that have a client as a neighbour. Auto is `policy`.");
    add("cache.core_policy", &Values::core_policy, or_auto(policy_), "auto", "The policy of the other routers.");
    add("cache.edge_size", &Values::edge_size, or_auto(store_size_), "auto",
        "The size of an edge router's store. Auto is `cache_size`.");
    add("cache.core_size", &Values::core_size, or_auto(store_size_), "auto", "The size of a core router's store.");
    add("cache.node_policies", &Values::node_policies, assignments("GLOB=POLICY", policy_), "",
        "Policies by router name. The last match wins.");
    add("cache.node_sizes", &Values::node_sizes, assignments("GLOB=SIZE", store_size_), "",
        "Store sizes by router name. The last match wins.");
    add("cache.budget", &Values::budget, or_word("none", store_size(limits::budget_packets)), "none",
        "The size of all stores together. It replaces the sizes above.");
    add("cache.placement", &Values::budget_sharing, choice("uniform, degree, betweenness, edge"), "uniform",
        "How the routers share the budget.");
  }

  void declare_network() {
    const auto nodes = count(1, limits::nodes);
    add("topology.file", &Values::topology_file, path_, "", "A topology file. Empty uses the generator.");
    add("topology.generator", &Values::generator, choice("layered, line, tree, butterfly, relay"), "layered",
        "The network to make when there is no file.");
    add("topology.sources", &Values::sources, globs(), "", "The nodes that are sources. Empty guesses them.");
    add("topology.clients", &Values::clients, globs(), "", "The nodes that are clients. Empty guesses them.");
    add("topology.routers", &Values::routers, or_auto(globs()), "auto",
        "Sources and clients that also forward and store. Auto is those with several links if the routing is "
        "`per-source` or `all`, and otherwise none.");
    add("topology.attached_clients", &Values::attached_clients, or_auto(nodes), "auto",
        "Clients to attach to a network that has none. Auto is one to each router, and at most 100.");
    add("topology.routing", &Values::routing, choice("multipath, shortest, per-source, all"), "multipath",
        "A node's next hops: every neighbour nearer to a source; those on a shortest path; one toward each source; or "
        "every neighbour that reaches a source without coming back. The last two are ndnSIM's, and can have loops.");
    add("topology.routes", &Values::routes, list_of<OwnRoute>(), "",
        "Next hops set by hand. They replace the node's own for that content. The content * is each.");
    add("layered.scale", &Values::scale, count(1, 10'000), "1",
        "The number of sources. It also multiplies the four counts below.");
    add("layered.core_routers", &Values::core_routers, nodes, "10", "Each links to one source.");
    add("layered.edge_routers", &Values::edge_routers, nodes, "35", "Each links to random core routers.");
    add("layered.regions", &Values::regions, nodes, "16", "Groups of edge routers, of sizes as even as possible.");
    add("layered.clients", &Values::layered_clients, nodes, "123", "Each links to random edge routers of one region.");
    add("layered.edge_uplinks", &Values::edge_uplinks, count(1, 64), "3", "Core routers that an edge router links to.");
    add("layered.client_uplinks", &Values::client_uplinks, count(1, 64), "2", "Edge routers that a client links to.");
    add("line.routers", &Values::line_routers, count(0, 10'000), "1", "Routers in a row below the source.");
    add("line.clients", &Values::line_clients, count(1, 10'000), "1", "Clients at the line's end.");
    add("tree.depth", &Values::tree_depth, count(1, 20), "3", "Levels of routers below the source.");
    add("tree.fanout", &Values::tree_fanout, count(1, 1000), "2",
        "Children of each router. Those of the last level are clients.");
    add("link.core_rate", &Values::core_rate, or_auto(rate()), "auto",
        "Replaces the rate of every link that has no client at either end.");
    add("link.rate", &Values::link_rate, or_auto(rate()), "auto",
        "For links that have none. Auto is 20Mbps in a generated network and 100Mbps in a file.");
    add("link.delay", &Values::link_delay, or_auto(duration(0s, limits::link_delay)), "auto",
        "For links that have none. Auto is 1ms, but ndnSIM's 0s in an annotated file.");
    add("link.queue", &Values::link_queue, or_auto(count(0, limits::link_queue)), "auto",
        "Packets that can wait, for links that give none. Auto is 20000, but ndnSIM's 100 in an annotated file.");
    add("link.queue_discipline", &Values::queue_discipline, part_name(parts_, &Registry::queue_disciplines),
        "drop-tail", "What a queue drops or marks before it is full, on links that have no discipline of their own.");
    add("link.loss", &Values::link_loss, number(0, 1), "0",
        "The chance of losing a packet, for links that have no loss of their own.");
    add("link.loss_burst", &Values::loss_burst, or_word("independent", number(1, 1e6)), "independent",
        "The mean length of a run of lost packets, by Gilbert's model. The mean loss stays as it is.");
    add("link.client_rate", &Values::client_rate, rate(), "4Mbps",
        "The mean rate of a generated or attached client's link.");
    add("link.client_rate_deviation", &Values::client_rate_deviation, rate(true), "1.5Mbps", "Its standard deviation.");
    add("link.client_rate_floor", &Values::client_rate_floor, rate(), "1.5Mbps",
        "A lower draw is raised to this, or to the mean if that is less.");
    add("link.client_rate_traces", &Values::client_rate_traces, free_text("a path, which can be a glob", Shape::path),
        "", "Bandwidth traces, dealt out to the clients' links and repeated.");
  }

  void declare_forwarding() {
    add("forwarding.strategy", &Values::strategy, strategy_, "least-loaded", "How a node chooses among its next hops.");
    add("forwarding.node_strategies", &Values::node_strategies, assignments("GLOB=STRATEGY", strategy_), "",
        "Strategies by node name, for all content. The last match wins.");
    add("forwarding.retry_after", &Values::retry_after, duration(0s, 1h), "0s",
        "An Interest that would be aggregated goes on if its name last went out this long ago. NFD has 10ms; 0 is "
        "never.");
    add("forwarding.pit", &Values::pit, choice("auto, counted, nfd"), "auto",
        "A counted PIT answers each Interest with a packet. NFD's keeps one Interest from a face for each name. Auto "
        "is "
        "NFD's if there is a `retry_after` and no coding.");
    add("forwarding.nacks", &Values::nacks, flag(), "false", "A router with no next hop, or a full PIT, says so.");
    add("forwarding.pit_size", &Values::pit_size, or_word("none", count(1, 1'000'000'000)), "none",
        "The most Interests pending in a router.");
    add("forwarding.reroute_after", &Values::reroute_after, or_word("never", duration(0s, text::longest_duration)),
        "never", "Routes follow a link's failure or return after this long.");
  }

  void declare_protocol() {
    add("protocol.packet_size", &Values::packet_size, count(1, kernels::max_packet_size), "1250",
        "Payload bytes in a Data packet.");
    add("protocol.generation_size", &Values::generation_size, count(1, kernels::max_generation_size), "100",
        "The most packets in a generation.");
    add("protocol.interest_size", &Values::interest_size, count(1, 65'536), "70", "Bytes of an Interest on the wire.");
    add("protocol.data_overhead", &Values::data_overhead, count(0, 65'536), "105",
        "Bytes of a Data packet besides payload and coefficients.");
    add("protocol.interest_lifetime", &Values::interest_lifetime, duration(1ms, 1h), "1s",
        "When an unanswered Interest expires.");
    add("protocol.sigma_reset", &Values::sigma_reset, duration(0s, 24h), "0s",
        "A router forgets what it sent a face after this long without a request. 0 is never.");
    add("protocol.repair", &Values::repair, flag(), "false",
        "Each node finds the losses on its links, and asks again at once.");
    Type<std::string> fields = choice("2, 4, 16, 256");
    fields.shape = Shape::literal;
    fields.parse = [](std::string_view value) {
      if (value != "2" && value != "4" && value != "16" && value != "256")
        throw InputError(text::quote(value) +
                         " is no field here: give its number of elements, which is 2, 4, 16 or 256");
      return std::string(value);
    };
    add("code.field", &Values::field, fields, "256",
        "The number of values that a coefficient can have. A smaller field has shorter headers, and more useless "
        "packets.");
    add("code.density", &Values::density, number(1.0 / 256, 1), "1",
        "The chance that a source draws a coefficient at all. The others are zero.");
    add("code.systematic", &Values::systematic, flag(), "false",
        "A source's first packets of a generation are its own, uncoded.");
  }

  void declare_workloads() {
    const auto requests = count(0, 1'000'000'000);
    add("client.window", &Values::window, count(1, 4096), "8", "Interests outstanding on each face.");
    add("client.control", &Values::control, part_name(parts_, &Registry::controls), "fixed",
        "The congestion control of each face, for closed demand. Its window starts at `client.window`.");
    add("client.timer", &Values::timer, choice("auto, lifetime, adaptive, ndnsim"), "auto",
        "When a client asks again: as its congestion control says, or else at the Interest's lifetime; always at the "
        "lifetime; by the measured round trip; or as ndnSIM's consumers do.");
    add("client.adaptive_window", &Values::adaptive_window, flag(), "false",
        "True is the control `aimd` in place of `fixed`.");
    add("client.redundancy", &Values::redundancy, or_auto(number(0, 1)), "0",
        "Spare coded packets to ask for at an object's end, as a share of those it lacks. Auto follows the client's "
        "loss.");
    add("client.arrivals", &Values::start_pattern, choice("uniform, poisson"), "uniform",
        "Starts are uniform within the spread, or a Poisson process that takes as long on average.");
    add("client.start_spread", &Values::start_spread, duration(0s, 240h), "5s", "The time over which clients start.");
    add("client.buffer", &Values::buffer, duration(1ms, 24h), "30s", "Playing time that a client buffers.");
    add("video.count", &Values::videos, count(1, limits::catalogue), "5",
        "Videos in the catalogue. Each client watches one.");
    add("video.zipf", &Values::video_zipf, number(0, 10), "0",
        "The Zipf exponent of the videos' popularity. 0 is uniform.");
    add("video.segments", &Values::segments, or_auto(count(1, limits::segments)), "auto",
        "Segments in a video. Auto is the ladder file's count, or else 50.");
    add("video.segment_duration", &Values::segment_duration,
        duration(limits::shortest_segment, limits::longest_segment), "2s", "Playing time of a segment.");
    add("video.bitrates", &Values::bitrates, assignments("NAME=RATE", rate()), "480p=1.75Mbps;720p=3Mbps;1080p=5.8Mbps",
        "The representations.");
    add("video.ladder", &Values::ladder_file, path_, "",
        "A DASH MPD, HLS playlist or amus CSV that replaces the bitrates and the segment duration.");
    add("video.period", &Values::period, count_or("all", 1, limits::segments), "1",
        "The period of an MPD to take, or all in a row.");
    add("video.abr", &Values::abr, part_name(parts_, &Registry::adaptation_rules), "dashjs", "The adaptation rule.");
    add("objects.count", &Values::objects, count(1, limits::catalogue), "1000", "Objects in the catalogue.");
    add("objects.zipf", &Values::object_zipf, number(0, 10), "1",
        "The object of rank i has the weight (i + shift) ^ -zipf.");
    add("objects.zipf_shift", &Values::object_zipf_shift, number(0, 1e6), "0", "Mandelbrot's shift.");
    add("objects.requests", &Values::object_requests, count(1, 1'000'000'000), "50",
        "Requests by each client, after its warm-up.");
    add("objects.warm_up", &Values::object_warm_up, requests, "0",
        "Requests by each client that the metrics leave out.");
    add("objects.play_time", &Values::play_time, duration(0s, 1h), "0s",
        "Paces requests as a player does, with each object lasting this long. 0 asks at once.");
    add("trace.file", &Values::trace_file, path_, "", "Requests to replay, dealt out to the clients in turn.");
    add("trace.format", &Values::trace_format,
        choice(
            "auto, table, list, lirs, webcachesim, arc, disksim, msr, twitter, meta-kv, meta-cdn, wikimedia-text, "
            "wikimedia-upload, wikibench, squid, w3c, access-log, oracle-general, u16le, u16be, u32le, u32be, u64le, "
            "u64be"),
        "auto", "Auto recognises it from the content. The last six are binary ids, by their bits and byte order.");
    add("trace.id_column", &Values::id_column, or_auto(column_), "auto", "The column of object ids.");
    add("trace.size_column", &Values::size_column, or_auto(column_), "auto", "The column of sizes in bytes, or none.");
    add("trace.time_column", &Values::time_column, or_auto(column_), "auto",
        "The column of times, in seconds or as dates.");
    add("trace.client_column", &Values::client_column, column_, "",
        "The column of users. Each user's requests then go through one client.");
    add("trace.header", &Values::trace_header, or_auto(flag()), "auto", "Whether the first row names the columns.");
    add("trace.warm_up", &Values::trace_warm_up, requests, "0",
        "Requests at the trace's start that the metrics leave out.");
    add("trace.pace", &Values::trace_pace, choice("clients, in-order, timed"), "clients",
        "Each client goes at its own pace; or there is one request at a time in the whole network; or they come at the "
        "file's times.");
    add("trace.speed", &Values::trace_speed, number(1e-9, 1e12), "1", "A timed trace's times are divided by this.");
  }

  void declare_parameter(const PartParameter& parameter) {
    const std::string& key = parameter.key;
    if (!parameter_keys_.insert(key).second) return;  // Parts can share one.
    const std::vector<std::string> parts = text::split(key, '.');
    const bool well_formed = parts.size() == 2 && !parts[0].empty() && !parts[1].empty() &&
                             key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_.") == std::string::npos;
    if (!well_formed || std::ranges::any_of(settings_, [&](const Setting& other) {
          return other.key == key || other.key == parts[0];
        })) {
      throw InputError(
          fmt::format("the parameter {} must be a new key of the form table.name, in lower case", text::quote(key)));
    }
    const auto declare = [&](const auto& type, const auto& default_value, const auto& to_number) {
      settings_.push_back(
          declaration(key, type, type.spell(default_value), parameter.help,
                      [=](Values& values, const auto& value) { values.parameters[key] = to_number(value); }));
    };
    switch (parameter.kind) {
      case PartParameter::Kind::flag:
        return declare(flag(), parameter.default_value != 0, [](bool on) { return on ? 1.0 : 0.0; });
      case PartParameter::Kind::number:
        return declare(number(parameter.least, parameter.most), parameter.default_value, std::identity{});
      case PartParameter::Kind::count:
        return declare(count(static_cast<std::uint64_t>(parameter.least), static_cast<std::uint64_t>(parameter.most)),
                       static_cast<std::uint64_t>(parameter.default_value),
                       [](std::uint64_t n) { return static_cast<double>(n); });
      case PartParameter::Kind::choice:
        return declare(choice(parameter.choices),
                       parameter.choices.at(static_cast<std::size_t>(parameter.default_value)),
                       [words = parameter.choices](const std::string& word) {
                         return static_cast<double>(std::ranges::find(words, word) - words.begin());
                       });
      case PartParameter::Kind::seconds:
        return declare(duration(from_seconds(parameter.least), from_seconds(parameter.most)),
                       from_seconds(parameter.default_value), to_seconds);
    }
  }

  std::shared_ptr<const Registry> parts_;
  Type<std::string> policy_ = part_name(parts_, &Registry::policies);
  Type<std::string> strategy_ = part_name(parts_, &Registry::strategies);
  Type<StoreSize> store_size_ = store_size(limits::store_packets);
  Type<std::string> path_ = free_text("a path", Shape::path);
  Type<std::string> column_ = free_text("a column's name or its number from 1", Shape::word);
  std::set<std::string> parameter_keys_;
  std::vector<Setting> settings_;
};

}  // namespace

std::vector<Setting> make_schema(const std::shared_ptr<const Registry>& parts) { return Schema(parts).take(); }

std::vector<Setting> make_table(const std::string& kind, const std::string& name,
                                const std::shared_ptr<const Registry>& parts) {
  if (kind == "content") return content_table(name, parts);
  if (kind == "links") return links_table(name);
  return kind == "demand" ? demand_table(name) : std::vector<Setting>{};
}

}  // namespace popnetcod::scenario
