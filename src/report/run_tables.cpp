#include "report/run_tables.hpp"

#include "text/words.hpp"

namespace popnetcod::report {
namespace {

using measure::NodeRecord;
using measure::Record;
using plan::Plan;
using scenario::Network;
using scenario::Role;

void give(const RowSink& sink, std::initializer_list<Cell> cells) { sink({cells.begin(), cells.size()}); }

void give_header(const RowSink& sink, std::string_view names) {
  const std::vector<std::string> columns = text::split(names, ',');
  sink(std::vector<Cell>(columns.begin(), columns.end()));
}

Cell seconds(Duration duration) { return to_seconds(duration); }
Cell seconds(Instant time) { return seconds(time.time_since_epoch()); }
Cell only_if(bool exists, const Cell& cell) { return exists ? cell : Cell{}; }
/// Empty in the request engine.
Cell of_packets(const Plan& plan, const Cell& cell) { return only_if(!plan.settings.serves_requests(), cell); }
Cell hit_rate(const measure::NodeCounters& router) { return router.interests == 0 ? Cell{} : router.hit_rate(); }

void list_routers(const Plan& plan, const Record& record, const RowSink& sink) {
  give_header(
      sink,
      "router,tier,policy,capacity,interests,store_hits,aggregated,hit_rate,data_received,non_innovative,stored,"
      "evicted,no_room,timeouts");
  for (const NodeRecord& own : record.end.nodes) {
    const Network::Node& node = plan.network.nodes[index(own.node)];
    const plan::Store& store = plan.stores[index(own.node)];
    const measure::NodeCounters& n = own.counters;
    if (node.role != Role::router) continue;
    give(sink, {node.name, node.is_edge ? "edge" : "core", store.policy->name,
                only_if(store.capacity != SIZE_MAX, store.capacity), n.interests, n.store_hits,
                of_packets(plan, n.aggregated), hit_rate(n), n.data, of_packets(plan, n.non_innovative), n.stored,
                n.evicted, n.no_victim, of_packets(plan, n.timeouts)});
  }
}

void list_segments(const Plan& plan, const Record& record, const RowSink& sink) {
  give_header(sink,
              "client,number,content,representation,packets,start_seconds,end_seconds,goodput_mbps,plays_at_seconds,"
              "startup_delay_seconds,stall_seconds,demand");
  for (const workload::Download& download : record.tally.downloads) {
    const workload::Request& request = download.request;
    const Duration startup = download.is_first ? download.stall : Duration::zero();
    give(sink,
         {plan.network.nodes[index(download.client)].name, download.number, request.content,
          representation_of(plan, download), request.object.packets, seconds(request.start), seconds(download.end),
          only_if(download.receipt.has_crossed_link, download.goodput(plan.settings.packet_size) / 1e6),
          seconds(download.plays_at), seconds(startup), seconds(download.stall - startup),
          plan.demand.classes()[download.demand].name});
  }
}

void list_nodes(const Plan& plan, const Record& record, const RowSink& sink) {
  give_header(sink, "id,name,role,level,x,y,hit_rate");
  for (const NodeRecord& own : record.end.nodes) {
    const Network::Node& node = plan.network.nodes[index(own.node)];
    give(sink, {index(own.node), node.name, std::string(name_of(node.role)), node.level,
                node.position ? node.position->x : Cell{}, node.position ? node.position->y : Cell{},
                only_if(node.role == Role::router, hit_rate(own.counters))});
  }
}

void list_links(const Plan& plan, const Record& record, const RowSink& sink) {
  const Network& network = plan.network;
  std::vector<std::array<net::LinkCounters, 2>> counters(network.links.size());
  for (const measure::LinkRecord& way : record.end.links)
    counters[way.link][way.sender == network.links[way.link].a ? 0 : 1] = way.counters;
  give_header(
      sink,
      "from_id,to_id,bits_per_second,delay_seconds,from,to,forward_packets,forward_bytes,forward_drops,forward_load,"
      "backward_packets,backward_bytes,backward_drops,backward_load,forward_marks,forward_wait_ms,backward_marks,"
      "backward_wait_ms");
  for (std::size_t i = 0; const Network::Link& link : network.links) {
    std::vector<Cell> row{index(link.a),
                          index(link.b),
                          link.model.rate.bits_per_second,
                          seconds(link.model.delay),
                          network.nodes[index(link.a)].name,
                          network.nodes[index(link.b)].name};
    for (const net::LinkCounters& way : counters[i])
      row.insert(
          row.end(),
          {way.sent, way.bytes, of_packets(plan, way.overflowed + way.lost),
           of_packets(plan, std::min(1.0, share(way.busy.count(), record.end.time.time_since_epoch().count())))});
    for (const net::LinkCounters& way : counters[i++])
      row.insert(row.end(), {of_packets(plan, way.marked),
                             of_packets(plan, only_if(way.accepted() > 0, share(way.waited, way.accepted()) / 1e6))});
    sink(row);
  }
}

struct ClassSums {
  std::uint64_t bytes = 0;
  std::uint64_t windows = 0;
  std::uint64_t with_window = 0;  ///< Clients.
};

std::vector<ClassSums> class_sums(const Plan& plan, const measure::Snapshot& snapshot) {
  std::vector<ClassSums> sums(plan.demand.classes().size());
  for (const measure::FlowRecord& flow : snapshot.flows) {
    sums[flow.demand].bytes += flow.useful_bytes;
    sums[flow.demand].windows += flow.window;
    sums[flow.demand].with_window += flow.window > 0 ? 1 : 0;
  }
  return sums;
}

}  // namespace

Duration TimeSeries::default_period(const Plan& plan) {
  Instant end = plan.demand.planned_end();
  double rows = 5000;
  if (plan.settings.serves_requests()) {  // A row costs about as much for each node as ten requests do.
    end = std::max(end, plan.demand.end_of_turns());
    rows = std::clamp(share(plan.demand.requests(), 10 * plan.network.nodes.size()), 10.0, 500.0);
  }
  const Duration span = std::min(end, plan.demand.time_limit()).time_since_epoch();
  return std::max<Duration>(std::chrono::milliseconds(500), std::chrono::floor<std::chrono::seconds>(span / rows));
}

void TimeSeries::check_period(Duration period) {
  if (period <= Duration::zero() || period % std::chrono::milliseconds(1) != Duration::zero())
    throw InputError("--period: it must be a whole number of milliseconds, from 1");
}

TimeSeries::TimeSeries(const Plan& plan, RowSink sink) : plan_(plan), sink_(std::move(sink)) {
  std::string columns =
      "time_seconds,hit_rate,router_interests,store_hits,aggregated_interests,source_data_packets,"
      "client_data_packets,segments_completed,transmissions,source_mbps,client_mbps,request_hit_ratio";
  for (const plan::ClientClass& group : plan.demand.classes()) {
    const std::string prefix = group.name.empty() ? "" : "demands." + group.name + ".";
    columns += "," + prefix + "useful_mbps," + prefix + "window";
  }
  give_header(sink_, columns);
}

void TimeSeries::add(const measure::Snapshot& before, const measure::Snapshot& now) {
  measure::NodeCounters routers;
  std::uint64_t active_routers = 0;
  std::uint64_t from_sources = 0;
  std::uint64_t at_clients = 0;
  std::uint64_t segments = 0;
  std::uint64_t hits = 0;
  std::uint64_t sent = 0;
  double hit_rates = 0;
  for (std::size_t i = 0; i < now.nodes.size(); ++i) {
    const NodeRecord old = before.nodes.empty() ? NodeRecord{} : before.nodes[i];
    const auto grown = [&](std::uint64_t measure::NodeCounters::* counter) {
      return now.nodes[i].counters.*counter - old.counters.*counter;
    };
    const std::uint64_t interests = grown(&measure::NodeCounters::interests);
    const Role role = plan_.network.nodes[i].role;
    sent += now.nodes[i].links.sent - old.links.sent;
    segments += now.nodes[i].client.completed - old.client.completed;
    hits += now.nodes[i].client.hits - old.client.hits;
    from_sources += role == Role::source ? interests : 0;
    at_clients += role == Role::client ? grown(&measure::NodeCounters::data) : 0;
    if (role != Role::router || interests == 0) continue;
    ++active_routers;
    routers.interests += interests;
    routers.store_hits += grown(&measure::NodeCounters::store_hits);
    routers.aggregated += grown(&measure::NodeCounters::aggregated);
    hit_rates +=
        share(grown(&measure::NodeCounters::store_hits) + grown(&measure::NodeCounters::aggregated), interests);
  }
  const auto megabits = [&](std::uint64_t packets) {
    return 8e-6 * static_cast<double>(packets * plan_.settings.packet_size) / to_seconds(now.time - before.time);
  };
  std::vector<Cell> row{seconds(now.time),
                        only_if(active_routers > 0, share(hit_rates, active_routers)),
                        routers.interests,
                        routers.store_hits,
                        of_packets(plan_, routers.aggregated),
                        from_sources,
                        at_clients,
                        segments,
                        of_packets(plan_, sent),
                        of_packets(plan_, megabits(from_sources)),
                        of_packets(plan_, megabits(at_clients)),
                        only_if(segments > 0, share(hits, segments))};
  const std::vector<ClassSums> earlier = class_sums(plan_, before);
  for (std::size_t i = 0; const ClassSums& own : class_sums(plan_, now))
    row.insert(row.end(), {of_packets(plan_, 8e-6 * static_cast<double>(own.bytes - earlier[i++].bytes) /
                                                 to_seconds(now.time - before.time)),
                           only_if(own.with_window > 0, share(own.windows, own.with_window))});
  sink_(row);
}

QueueSeries::QueueSeries(const Plan& plan, RowSink sink) : plan_(plan), sink_(std::move(sink)) {
  give_header(sink_, "time_seconds,from,to,packets,wait_ms,drops,marks");
}

void QueueSeries::add(const measure::Snapshot& before, const measure::Snapshot& now) {
  for (std::size_t i = 0; i < now.links.size(); ++i) {
    const auto& [link, sender, own, queued] = now.links[i];
    const net::LinkCounters old = before.links.empty() ? net::LinkCounters{} : before.links[i].counters;
    if (plan_.network.links[link].model.is_inner) continue;
    if (queued == 0 && own.waited == old.waited && own.overflowed == old.overflowed && own.marked == old.marked)
      continue;
    const Network::Link& ends = plan_.network.links[link];
    const std::uint64_t accepted = own.accepted() - old.accepted();
    give(sink_, {seconds(now.time), plan_.network.nodes[index(sender)].name,
                 plan_.network.nodes[index(sender == ends.a ? ends.b : ends.a)].name, queued,
                 only_if(accepted > 0, share(own.waited - old.waited, accepted) / 1e6), own.overflowed - old.overflowed,
                 own.marked - old.marked});
  }
}

std::array<FinalTable, 4> final_tables() {
  return {{{"routers", list_routers}, {"segments", list_segments}, {"nodes", list_nodes}, {"links", list_links}}};
}

std::string representation_of(const Plan& plan, const workload::Download& download) {
  return download.request.is_video ? plan.contents.ladder().representations[download.request.representation].name : "";
}

}  // namespace popnetcod::report
