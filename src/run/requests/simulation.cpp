// The request engine: it takes the requests in their order, has each served at once, and keeps the accounts.
#include "run/simulation.hpp"

#include "host/machine.hpp"
#include "run/requests/arrivals.hpp"
#include "run/requests/walk.hpp"

namespace popnetcod::run {
namespace {

/// The part of a client's totals that this engine knows. It is small, since there can be millions.
struct ClientCounts {
  std::uint64_t started = 0;
  std::uint64_t failed = 0;
  std::uint64_t hits = 0;
  double bytes = 0;
  double hit_bytes = 0;
};

/// What it takes to serve and count the requests of one class.
struct ServedClass {
  std::span<const NodeId> clients;
  const content::Prefix* prefix;
  std::uint64_t first_name;
  std::span<const std::uint64_t> exact_bytes;
  std::uint64_t packets;  ///< Of every object, if there are no exact sizes.
  std::vector<ClientCounts> counts;
};

class RequestSimulation final : public Simulation {
 public:
  explicit RequestSimulation(const Setup& setup)
      : plan_(setup.plan),
        options_(setup.options),
        observation_(setup.observation),
        arrivals_(Arrivals::of(plan_)),
        walk_(plan_, is_observed()),
        next_sample_(is_observed() ? Instant(observation_.period) : never) {
    record_.backend = "none";
    record_.tally.by_demand.resize(plan_.demand.classes().size());
    for (const plan::ClientClass& group : plan_.demand.classes()) {
      const content::Prefix& prefix = plan_.directory.prefixes[group.content];
      const content::Catalogue& catalogue = *prefix.catalogue;
      classes_.push_back({group.clients, &prefix, catalogue.shape().first_name, catalogue.exact_bytes(),
                          catalogue.largest_object(), std::vector<ClientCounts>(group.clients.size())});
    }
  }

  measure::Record run() override {
    const Instant limit = plan_.demand.time_limit();
    for (std::vector<Arrival> batch; now_ < limit; report_progress()) {
      batch.clear();
      arrivals_->add_to(batch);
      if (batch.empty()) break;
      for (std::size_t ahead = 8; const Arrival& arrival : batch) {
        if (ahead < batch.size()) prefetch(batch[ahead++]);
        now_ = std::min(arrival.time, limit);
        if (now_ == limit) break;
        while (now_ >= next_sample_) take_sample();
        serve(arrival);
      }
    }
    if (is_observed()) take_sample();
    record_.end = snapshot(now_);
    record_.end.links.assign(walk_.links().begin(), walk_.links().end());
    record_.tally.download_time = record_.tally.delay;  // An object takes no time besides.
    record_.peak_memory = host::peak_memory_bytes();
    return std::move(record_);
  }

 private:
  [[nodiscard]] bool is_observed() const { return observation_.period > Duration::zero(); }

  void prefetch(const Arrival& arrival) const {
    const ServedClass& own = classes_[arrival.demand];
    walk_.prefetch(own.clients[arrival.member], id_at<content::NameId>(own.first_name + arrival.object));
    if (!own.exact_bytes.empty()) prefetch_bytes(&own.exact_bytes[arrival.object]);
  }

  void serve(const Arrival& arrival) {
    ServedClass& own = classes_[arrival.demand];
    const std::uint64_t packet_size = plan_.settings.packet_size;
    const bool is_exact = !own.exact_bytes.empty();
    const std::uint64_t bytes = is_exact ? own.exact_bytes[arrival.object] : own.packets * packet_size;
    const Walk::Request request{arrival.time,
                                own.clients[arrival.member],
                                own.prefix,
                                id_at<content::NameId>(own.first_name + arrival.object),
                                is_exact ? divide_up(bytes, packet_size) : own.packets,
                                bytes,
                                arrival.warm_up};
    const std::optional<Walk::Answer> answer = walk_.serve(request);
    workload::Tally& tally = record_.tally;
    const auto delay = static_cast<std::uint64_t>(answer ? answer->delay.count() : 0);
    record_.digest += kernels::random_word(++tally.ended ^ index(request.name) << 32U,
                                           (answer ? index(answer->server) + 1 : 0) ^ delay << 22U);
    if (arrival.warm_up) return;

    ClientCounts& counts = own.counts[arrival.member];
    workload::Tally::Demand& demand = tally.by_demand[arrival.demand];
    ++counts.started;
    ++demand.started;
    counts.failed += answer ? 0 : 1;
    if (!answer) return;
    counts.hits += answer->is_hit ? 1 : 0;
    counts.bytes += static_cast<double>(bytes);
    counts.hit_bytes += static_cast<double>(answer->is_hit ? bytes : 0);
    ++demand.completed;
    ++demand.answers;
    demand.delay.add(delay);
    tally.delay.add(delay);
    tally.hops.add(answer->hops);
  }

  [[nodiscard]] measure::Snapshot snapshot(Instant time) const {
    measure::Snapshot snapshot{.time = time};
    snapshot.nodes.reserve(plan_.network.nodes.size());
    for (std::size_t node = 0; node < plan_.network.nodes.size(); ++node)
      snapshot.nodes.push_back({id_at<NodeId>(node), walk_.counters(id_at<NodeId>(node))});
    for (std::size_t i = 0; const plan::ClientClass& group : plan_.demand.classes()) {
      for (std::size_t member = 0; const ClientCounts& counts : classes_[i++].counts) {
        measure::NodeRecord& own = snapshot.nodes[index(group.clients[member])];
        own.counters.data += counts.started - counts.failed;
        own.client.wanted += std::max(plan_.demand.quota(group, member++).wanted(), counts.started);
        own.client.started += counts.started;
        own.client.completed += counts.started - counts.failed;
        own.client.failed += counts.failed;
        own.client.hits += counts.hits;
        own.client.bytes += counts.bytes;
        own.client.hit_bytes += counts.hit_bytes;
      }
    }
    return snapshot;
  }

  [[gnu::noinline]] void take_sample() {
    observation_.on_snapshot(snapshot(next_sample_));
    next_sample_ += observation_.period;
    report_progress();  // A pause in the demand can hold any number of samples.
  }

  void report_progress() const {
    if (options_.on_progress && !options_.on_progress(plan_.demand.progress(record_.tally.ended, now_)))
      throw Cancelled();
  }

  const plan::Plan& plan_;
  const RunOptions& options_;
  const Observation& observation_;
  std::unique_ptr<Arrivals> arrivals_;
  Walk walk_;
  std::vector<ServedClass> classes_;
  measure::Record record_;
  Instant now_{};
  Instant next_sample_;
};

/// Each request depends on all before it, so the other processes of a cluster have nothing to do.
class Bystander final : public Simulation {
 public:
  measure::Record run() override { return {}; }
};

}  // namespace

std::unique_ptr<Simulation> request_simulation(const Simulation::Setup& setup) {
  if (!setup.cluster.is_root()) return std::make_unique<Bystander>();
  host::require_memory(setup.plan.total_memory(), host::Cluster());
  return std::make_unique<RequestSimulation>(setup);
}

}  // namespace popnetcod::run
