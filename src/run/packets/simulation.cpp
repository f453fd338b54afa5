#include "run/simulation.hpp"

#include <fmt/format.h>

#include "coding/backends.hpp"
#include "coding/workspace.hpp"
#include "host/machine.hpp"
#include "run/packets/border.hpp"
#include "run/packets/layout.hpp"
#include "run/packets/nodes.hpp"

namespace popnetcod::run {
namespace {

using host::Cluster;

engine::Layout fitting_layout(const plan::Plan& plan, const LayoutWishes& wishes, const Cluster& cluster) {
  engine::Layout layout = lay_out(plan, wishes, cluster.position());
  double needed = plan.base_memory();
  for (std::size_t node = 0; node < layout.mailboxes.size(); ++node)
    needed += index(layout.mailboxes[node]) < layout.shards ? plan.memory(node) : 0;
  host::require_memory(needed, cluster);
  return layout;
}

/// Threads that the user has not asked for are left out where they would only wait.
std::size_t useful_threads(const plan::Plan& plan, const RunOptions& options, const Cluster& cluster) {
  const std::size_t threads = threads_of(options, cluster);
  if (options.threads > 0 || plan.settings.payload) return threads;
  return plan.demand.takes_turns() ? 1 : std::clamp<std::size_t>(plan.network.nodes.size() / 20, 1, threads);
}

std::int64_t most_of_all(Cluster& cluster, std::int64_t own) {
  std::array negated{-own};
  cluster.exchange({}, negated);
  return -negated[0];
}

void sum_vector(Cluster& cluster, std::vector<std::uint64_t>& values) {
  values.resize(static_cast<std::size_t>(most_of_all(cluster, std::ssize(values))));
  cluster.sum(values);
}

void sum_each(Cluster& cluster, const std::vector<std::uint64_t*>& places) {
  std::vector<std::uint64_t> values;
  for (const std::uint64_t* place : places) values.push_back(*place);
  cluster.sum(values);
  for (auto value = values.begin(); std::uint64_t* place : places) *place = *value++;
}

class PacketSimulation final : public Simulation {
 public:
  PacketSimulation(const plan::Plan& plan, const RunOptions& options, Cluster& cluster, const Observation& observation,
                   const BackendChoice& backends)
      : plan_(plan),
        options_(options),
        cluster_(cluster),
        observation_(observation),
        engine_(fitting_layout(
            plan, {useful_threads(plan, options, cluster), backends.rows.is_device(), observation.period}, cluster)),
        workspace_(backends.rows.make(cluster.device()), plan.largest_generation,
                   plan.settings.payload ? std::optional(plan.settings.packet_size) : std::nullopt,
                   backends.payload_device ? backends.payload_device->make(cluster.device()) : nullptr,
                   plan.protocol.code),
        nodes_(plan, engine_, workspace_, {is_observed(), observation.tracers}),
        next_sample_(is_observed() ? Instant(observation.period) : never),
        has_device_rows_(backends.rows.is_device()) {
    if (cluster.position().size > 1) border_.emplace(plan, engine_, workspace_, cluster);
    // Enough for whole generations to gather into matrix products, but within bounds on memory.
    const std::size_t buffer = kernels::padded(plan.settings.packet_size);
    flush_at_ = std::max(std::min<std::size_t>(32'768, 200'000'000 / buffer), 256 * nodes_.clients());
    // A device works beside the simulation, so it is kept busy instead.
    if (workspace_.payload() != nullptr && !border_ && backends.device() == nullptr)
      workspace_.payload()->defer(std::min(flush_at_, 4096 * engine_.layout().threads));
  }

  measure::Record run() override {
    while (next_ != never) {
      engine_.team().muster([this] { run_stretch(); });
      if (wants_flush_) flush_payload();
      // Idle time can hold any number of samples, and the user must be heard among them.
      for (std::size_t records = 0; records < 20'000 && next_sample_ <= next_ && next_ != never;
           records += plan_.network.nodes.size(), next_sample_ += observation_.period)
        take_sample();
      report_progress();
    }
    flush_payload();
    for (bool more = workspace_.payload() != nullptr && !border_; more; report_progress())
      engine_.team().execute([&] { more = workspace_.payload()->finish_some(); });
    return finish();
  }

 private:
  [[nodiscard]] bool is_observed() const { return observation_.period > Duration::zero(); }

  /// Runs windows until something else is due: a flush, a sample, or a look at the user.
  void run_stretch() {
    const std::uint64_t enough_events = engine_.delivered() + 300'000;
    const std::uint64_t enough_windows = windows_ + 20'000;
    for (bool pause = false; !pause && next_ < next_sample_; ++windows_) {
      if (next_ >= next_tick_) tick();
      const Instant next = engine_.run_window(next_, std::min(next_sample_, next_tick_));
      const bool flush = workspace_.payload() != nullptr && workspace_.payload()->backlog() >= flush_at_;
      std::array<std::int64_t, 3> least{next.time_since_epoch().count(), flush ? 0 : 1,
                                        engine_.delivered() >= enough_events || windows_ >= enough_windows ? 0 : 1};
      fence();
      if (border_) {
        border_->trade_packets(least);
        fence();
      }
      next_ = Instant(Duration(least[0]));
      wants_flush_ = least[1] == 0;
      pause = wants_flush_ || least[2] == 0;
    }
  }

  /// Gives each controller the last of its ticks that lie before the next event.
  void tick() {
    next_tick_ = never;
    for (std::size_t i = 0; const auto& controller : plan_.controllers) {
      Instant& due = ticks_[i++];
      if (controller->period() == Duration::zero()) continue;
      if (due <= next_) {
        due = next_ - next_.time_since_epoch() % controller->period();
        controller->tick(due, cluster_);
        due += controller->period();
      }
      next_tick_ = std::min(next_tick_, due);
    }
  }

  /// What one shard has left running on a device, the next window of another may need.
  void fence() {
    if (!has_device_rows_) return;
    workspace_.backend().fence();
    nodes_.recycle();
  }

  void flush_payload() {
    if (workspace_.payload() == nullptr) return;
    engine_.team().execute([this] {
      workspace_.payload()->flush([this](coding::PayloadStream::Wave& wave) {
        if (border_) border_->trade_payloads(wave);
      });
    });
  }

  measure::Snapshot gather_snapshot(Instant time) {
    measure::Snapshot snapshot = nodes_.snapshot(time);
    if (is_observed()) {
      snapshot.links = gather_items(cluster_, nodes_.links(time));
      snapshot.flows = gather_items(cluster_, nodes_.flows());
    }
    if (!border_) return snapshot;
    std::ranges::stable_sort(snapshot.links, {}, &measure::LinkRecord::sender);
    snapshot.nodes = gather_items(cluster_, std::move(snapshot.nodes));
    snapshot.faces = gather_items(cluster_, std::move(snapshot.faces));
    std::ranges::sort(snapshot.nodes, {}, &measure::NodeRecord::node);
    std::ranges::stable_sort(snapshot.faces, {}, &measure::FaceRecord::node);
    return snapshot;
  }

  void take_sample() {
    measure::Snapshot snapshot = gather_snapshot(next_sample_);
    if (observation_.tracers) snapshot.answers = gather_items(cluster_, nodes_.take_answers());
    std::ranges::stable_sort(snapshot.answers, {},
                             [](const workload::Answer& answer) { return std::pair(answer.time, answer.client); });
    if (cluster_.is_root()) observation_.on_snapshot(snapshot);
  }

  void report_progress() {
    std::uint64_t ended = nodes_.ended();
    std::uint64_t stop = 0;
    sum_each(cluster_, {&ended});
    if (options_.on_progress && !options_.on_progress(plan_.demand.progress(ended, next_))) stop = 1;
    sum_each(cluster_, {&stop});
    if (stop > 0) throw Cancelled();
  }

  measure::Record finish() {
    if (is_observed()) take_sample();
    Instant end = nodes_.busy_until();
    for (std::size_t i = 0; i < engine_.layout().shards; ++i) end = std::max(end, engine_.shard(i).last_delivery());
    end = Instant(Duration(most_of_all(cluster_, end.time_since_epoch().count())));
    measure::Record record{.tally = nodes_.tally(end),
                           .digest = nodes_.digest(),
                           .delivered = engine_.delivered(),
                           .backend = std::string(workspace_.payload_backend().name()),
                           .threads = engine_.layout().threads,
                           .ranks = cluster_.position().size,
                           .windows = windows_,
                           .idle_waits = engine_.idle_waits()};
    cluster_.agree(
        [&] { record.verified_generations = workspace_.payload() != nullptr ? workspace_.payload()->verify() : 0; });
    record.device = workspace_.payload_backend().traffic();
    if (border_) {
      record.border_packets = border_->traffic().packets;
      record.border_messages = border_->traffic().messages;
      record.border_bytes = border_->traffic().bytes;
    }
    workload::Tally& tally = record.tally;
    sum_each(cluster_, {&record.digest, &record.delivered, &record.verified_generations, &record.border_packets,
                        &record.border_messages, &record.border_bytes});
    sum_each(cluster_, tally.counts());
    for (Histogram* histogram : tally.histograms()) sum_vector(cluster_, histogram->buckets);
    tally.downloads = gather_items(cluster_, std::move(tally.downloads));
    std::ranges::sort(tally.downloads, {}, [](const workload::Download& download) {
      return std::tuple(download.client, download.demand, download.number);
    });

    record.peak_memory =
        static_cast<std::uint64_t>(most_of_all(cluster_, static_cast<std::int64_t>(host::peak_memory_bytes())));
    record.end = gather_snapshot(end);
    return record;
  }

  const plan::Plan& plan_;
  const RunOptions& options_;
  Cluster& cluster_;
  const Observation& observation_;
  engine::Engine<ndn::Packet> engine_;
  coding::Workspace workspace_;
  Nodes nodes_;
  std::optional<Border> border_;
  Instant next_{};
  Instant next_sample_;
  Instant next_tick_{};
  std::vector<Instant> ticks_ = std::vector<Instant>(plan_.controllers.size());  ///< The next of each.
  bool has_device_rows_;
  std::size_t flush_at_ = 0;
  bool wants_flush_ = false;
  std::uint64_t windows_ = 0;
};

}  // namespace

std::unique_ptr<Simulation> packet_simulation(const Simulation::Setup& setup) {
  return std::make_unique<PacketSimulation>(setup.plan, setup.options, setup.cluster, setup.observation,
                                            setup.backends);
}

}  // namespace popnetcod::run
