#include "report/run_files.hpp"

#include "report/table.hpp"
#include "text/csv.hpp"

namespace popnetcod::report {
namespace {

using scenario::Network;
using scenario::Role;
using simulation::NodeRecord;
using simulation::Plan;
using std::to_string;

void write_row(AtomicFile& file, std::initializer_list<std::string> cells) {
  file.write(text::csv_row({cells.begin(), cells.size()}));
}

std::string seconds(Duration duration) { return exact(to_seconds(duration)); }
std::string seconds(Instant time) { return seconds(time.time_since_epoch()); }

std::string hit_rate(const ndn::NodeCounters& router) { return router.interests == 0 ? "" : exact(router.hit_rate()); }

void write_routers(const std::filesystem::path& path, const Plan& plan, const simulation::Snapshot& end) {
  AtomicFile file(path);
  file.write(
      "router,tier,policy,capacity,interests,store_hits,aggregated,hit_rate,data_received,non_innovative,stored,"
      "evicted,no_room,timeouts\n");
  for (const NodeRecord& record : end.nodes) {
    const Network::Node& node = plan.network.nodes[index(record.node)];
    const simulation::Store& store = plan.stores[index(record.node)];
    const ndn::NodeCounters& n = record.counters;
    if (node.role != Role::router) continue;
    write_row(file, {node.name, node.is_edge ? "edge" : "core", store.policy->name,
                     store.capacity == SIZE_MAX ? "" : to_string(store.capacity), to_string(n.interests),
                     to_string(n.store_hits), to_string(n.aggregated), hit_rate(n), to_string(n.data),
                     to_string(n.non_innovative), to_string(n.stored), to_string(n.evicted), to_string(n.no_victim),
                     to_string(n.timeouts)});
  }
  file.commit();
}

void write_segments(const std::filesystem::path& path, const Plan& plan, std::span<const apps::Download> downloads) {
  AtomicFile file(path);
  file.write(
      "client,number,content,representation,packets,start_seconds,end_seconds,goodput_mbps,plays_at_seconds,startup_"
      "delay_seconds,stall_seconds,demand\n");
  for (const apps::Download& download : downloads) {
    const apps::Request& request = download.request;
    const bool is_first = download.is_first;
    write_row(file,
              {plan.network.nodes[index(download.client)].name, to_string(download.number), to_string(request.content),
               representation_of(plan, download), to_string(request.object.packets), seconds(request.start),
               seconds(download.end), exact(download.goodput(plan.settings.packet_size) / 1e6),
               seconds(download.plays_at), is_first ? seconds(download.stall) : "0",
               is_first ? "0" : seconds(download.stall), plan.demand.classes()[download.demand].name});
  }
  file.commit();
}

void write_nodes(const std::filesystem::path& path, const Network& network, const simulation::Snapshot& end) {
  AtomicFile nodes(path);
  nodes.write("id,name,role,level,x,y,hit_rate\n");
  for (const NodeRecord& record : end.nodes) {
    const Network::Node& node = network.nodes[index(record.node)];
    write_row(nodes, {to_string(index(record.node)), node.name, std::string(name_of(node.role)), to_string(node.level),
                      node.position ? exact(node.position->x) : "", node.position ? exact(node.position->y) : "",
                      node.role == Role::router ? hit_rate(record.counters) : ""});
  }
  nodes.commit();
}

void write_links(const std::filesystem::path& path, const Network& network, const simulation::Record& record) {
  std::vector<std::array<engine::LinkCounters, 2>> counters(network.links.size());
  for (const simulation::LinkRecord& way : record.links)
    counters[way.link][way.sender == network.links[way.link].a ? 0 : 1] = way.counters;
  AtomicFile file(path);
  file.write(
      "from_id,to_id,bits_per_second,delay_seconds,from,to,forward_packets,forward_bytes,forward_drops,forward_load,"
      "backward_packets,backward_bytes,backward_drops,backward_load\n");
  for (std::size_t i = 0; const Network::Link& link : network.links) {
    std::vector row{
        to_string(index(link.a)),  to_string(index(link.b)),          to_string(link.model.rate.bits_per_second),
        seconds(link.model.delay), network.nodes[index(link.a)].name, network.nodes[index(link.b)].name};
    for (const engine::LinkCounters& way : counters[i++])
      row.insert(row.end(),
                 {to_string(way.sent), to_string(way.bytes), to_string(way.overflowed + way.lost),
                  exact(std::min(1.0, share(way.busy.count(), record.end.time.time_since_epoch().count())))});
    file.write(text::csv_row(row));
  }
  file.commit();
}

}  // namespace

TimeSeriesFile::TimeSeriesFile(const std::filesystem::path& folder, const Plan& plan)
    : plan_(plan), file_(folder / "timeseries.csv") {
  file_.write(
      "time_seconds,hit_rate,router_interests,store_hits,aggregated_interests,source_data_packets,client_data_packets,"
      "segments_completed,transmissions,source_mbps,client_mbps\n");
}

void TimeSeriesFile::add(const simulation::Snapshot& before, const simulation::Snapshot& now) {
  ndn::NodeCounters routers;
  std::uint64_t active_routers = 0;
  std::uint64_t from_sources = 0;
  std::uint64_t at_clients = 0;
  std::uint64_t segments = 0;
  std::uint64_t sent = 0;
  double hit_rates = 0;
  for (std::size_t i = 0; i < now.nodes.size(); ++i) {
    const NodeRecord old = before.nodes.empty() ? NodeRecord{} : before.nodes[i];
    const auto grown = [&](std::uint64_t ndn::NodeCounters::* counter) {
      return now.nodes[i].counters.*counter - old.counters.*counter;
    };
    const std::uint64_t interests = grown(&ndn::NodeCounters::interests);
    const Role role = plan_.network.nodes[i].role;
    sent += now.nodes[i].sent - old.sent;
    segments += now.nodes[i].client.completed - old.client.completed;
    from_sources += role == Role::source ? interests : 0;
    at_clients += role == Role::client ? grown(&ndn::NodeCounters::data) : 0;
    if (role != Role::router || interests == 0) continue;
    ++active_routers;
    routers.interests += interests;
    routers.store_hits += grown(&ndn::NodeCounters::store_hits);
    routers.aggregated += grown(&ndn::NodeCounters::aggregated);
    hit_rates += share(grown(&ndn::NodeCounters::store_hits) + grown(&ndn::NodeCounters::aggregated), interests);
  }
  const auto megabits = [&](std::uint64_t packets) {
    return exact(8e-6 * static_cast<double>(packets * plan_.settings.packet_size) / to_seconds(now.time - before.time));
  };
  write_row(file_, {seconds(now.time), active_routers == 0 ? "" : exact(share(hit_rates, active_routers)),
                    to_string(routers.interests), to_string(routers.store_hits), to_string(routers.aggregated),
                    to_string(from_sources), to_string(at_clients), to_string(segments), to_string(sent),
                    megabits(from_sources), megabits(at_clients)});
}

void write_run_tables(const std::filesystem::path& folder, const Plan& plan, const simulation::Record& record) {
  write_routers(folder / "routers.csv", plan, record.end);
  write_segments(folder / "segments.csv", plan, record.tally.downloads);
  write_nodes(folder / "nodes.csv", plan.network, record.end);
  write_links(folder / "links.csv", plan.network, record);
}

std::string representation_of(const Plan& plan, const apps::Download& download) {
  return download.request.is_video ? plan.contents.ladder().representations[download.request.representation].name : "";
}

}  // namespace popnetcod::report
