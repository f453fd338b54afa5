// Every process runs a pool of simulations. The root hands out the runs, and saves each as it ends; the others
// ask it for work by letter.
#include "experiment/sweep.hpp"

#include <fmt/format.h>

#include <deque>
#include <set>

#include "experiment/comparisons.hpp"
#include "experiment/json.hpp"
#include "experiment/messages.hpp"
#include "experiment/run_pool.hpp"
#include "formats/trace/own_sizes.hpp"
#include "host/machine.hpp"
#include "plan/plan.hpp"
#include "run/run.hpp"

namespace popnetcod::experiment {
namespace {

using host::Cluster;
using Finished = RunPool::Finished;

// A letter to the root is `want_work`, `goodbye`, or a run's number, a blank, and its JSON or its error.
// The answer to `want_work` is a run's number, or `no_work`.
constexpr const char* want_work = "work";
constexpr const char* goodbye = "goodbye";
constexpr const char* no_work = "none";

/// The root's list of what is left.
class Dispatcher {
 public:
  Dispatcher(const Experiment& experiment, const scenario::Settings& settings, ResultsFolder& folder,
             const SweepOptions& options)
      : experiment_(experiment), folder_(folder), options_(options) {
    for (std::size_t run = 0; run < experiment.runs(); ++run) {
      if (folder.outcome().results.contains(run)) continue;
      const auto [twins, is_first] = twins_.try_emplace(first_alike(run, settings));
      twins->second.push_back(run);
      if (is_first) waiting_.push_back(twins->first);
    }
    total_ = waiting_.size();
  }

  [[nodiscard]] std::size_t total() const { return total_; }
  [[nodiscard]] double done(double running) const { return share(static_cast<double>(finished_) + running, total_); }

  std::optional<std::size_t> next() {
    if (waiting_.empty()) return std::nullopt;
    const std::size_t run = waiting_.front();
    waiting_.pop_front();
    return run;
  }

  void finish(const Finished& finished) {
    ++finished_;
    for (const std::size_t run : twins_.at(finished.run)) {
      if (finished.error.empty()) folder_.save(run, finished.results);
      if (!finished.error.empty())
        options_.on_failure(fmt::format("the run with {} {}", experiment_.describe(run), finished.error));
    }
    if (!finished.backend_note.empty() && notes_.admits(finished.backend_note)) options_.on_note(finished.backend_note);
    for (const std::string& note : immediate_notes(finished.results)) {
      if (notes_.admits(note)) options_.on_note(note);
    }
  }

 private:
  /// A policy that fixes its own capacity gives the same result for every store size, and is run once. But a size in
  /// bytes can change the sizes of a trace's objects.
  [[nodiscard]] std::size_t first_alike(std::size_t run, const scenario::Settings& base) const {
    const scenario::Settings settings = experiment_.settings_of(run, base);
    const bool one_policy = !settings.edge_policy && !settings.core_policy && settings.node_policies.empty();
    if (!one_policy || settings.parts().policies.find(settings.policy).capacity == PolicyInfo::Capacity::from_scenario)
      return run;
    Point point = experiment_.point(run);
    point[Experiment::size_axis] = 0;
    while (!settings.trace_file.empty() &&
           formats::has_store_in_bytes(settings) !=
               formats::has_store_in_bytes(experiment_.settings_of(experiment_.run_at(point), base)))
      ++point[Experiment::size_axis];
    return experiment_.run_at(point);
  }

  const Experiment& experiment_;
  ResultsFolder& folder_;
  const SweepOptions& options_;
  std::deque<std::size_t> waiting_;
  std::map<std::size_t, std::vector<std::size_t>> twins_;
  NoteFilter notes_;
  std::size_t total_ = 0;
  std::size_t finished_ = 0;
};

class SweepProcess {
 public:
  SweepProcess(const Experiment& experiment, const scenario::Settings& settings, const SweepOptions& options,
               Cluster& cluster, std::size_t runs)
      : experiment_(experiment),
        settings_(settings),
        options_(options),
        cluster_(cluster),
        pool_(make_pool(options.run, cluster, runs)) {}

  void lead(Dispatcher& dispatcher) {
    for (std::size_t helpers = cluster_.position().size - 1;;) {
      for (std::optional<std::size_t> run; pool_.has_room() && (run = dispatcher.next());) start(*run);
      if (pool_.is_idle() && helpers == 0) return;
      while (const auto letter = cluster_.receive()) helpers -= answer(*letter, dispatcher) ? 0 : 1;
      if (const auto finished = pool_.take_finished()) dispatcher.finish(*finished);
      report_progress(dispatcher.done(pool_.progress()));
    }
  }

  void help() {
    for (bool more = true; more || !pool_.is_idle(); report_progress(0)) {
      while (more && pool_.has_room()) more = ask_for_work();
      if (const auto finished = pool_.take_finished())
        cluster_.send(
            0, fmt::format("{} {}", finished->run,
                           finished->error.empty() ? to_stored_json(experiment_, finished->run, finished->results)
                                                   : finished->error));
    }
    cluster_.send(0, goodbye);
  }

 private:
  /// Runs side by side are faster than threads within a run, so a run gets several only if runs are few.
  static RunPool make_pool(RunOptions options, const Cluster& cluster, std::size_t runs) {
    const std::size_t threads = run::threads_of(options, cluster);
    const std::size_t slots = std::clamp<std::size_t>(divide_up(runs, cluster.position().size), 1, threads);
    options.threads = threads / slots;
    return {std::move(options), slots, 0.8 * host::own_memory(cluster), cluster.device()};
  }

  void start(std::size_t run) { pool_.start(run, experiment_.settings_of(run, settings_)); }

  /// False once the sender has left.
  bool answer(const Cluster::Letter& letter, Dispatcher& dispatcher) {
    if (letter.text == goodbye) return false;
    if (letter.text == want_work) {
      const std::optional<std::size_t> run = dispatcher.next();
      cluster_.send(letter.sender, run ? std::to_string(*run) : no_work);
    } else {
      const std::size_t run = std::stoull(letter.text);
      const std::string body = letter.text.substr(letter.text.find(' ') + 1);
      dispatcher.finish(body.starts_with('{') ? Finished{run, results_from_json(body)}
                                              : Finished{.run = run, .error = body});
    }
    return true;
  }

  bool ask_for_work() {
    cluster_.send(0, want_work);
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
      const auto letter = cluster_.receive();
      if (!letter) continue;
      if (letter->text != no_work) start(std::stoull(letter->text));
      return letter->text != no_work;
    }
  }

  void report_progress(double done) const {
    if (!options_.run.on_progress || options_.run.on_progress(done)) return;
    if (cluster_.position().size == 1) throw Cancelled();
    throw std::runtime_error("interrupted");  // The others do not know, so the job must be aborted.
  }

  const Experiment& experiment_;
  const scenario::Settings& settings_;
  const SweepOptions& options_;
  Cluster& cluster_;
  RunPool pool_;
};

/// Whether stores in bytes give only some of the runs their trace's own sizes.
bool mixes_object_sizes(const Experiment& experiment, const scenario::Settings& base) {
  std::map<std::string, std::size_t> in_bytes;  // A run for each trace.
  std::set<std::string> in_packets;
  for (std::size_t run = 0; run < experiment.runs(); run += experiment.seeds()) {
    const scenario::Settings settings = experiment.settings_of(run, base);
    if (settings.trace_file.empty() || !settings.object_packets || settings.size_column) continue;
    if (formats::has_store_in_bytes(settings)) {
      in_bytes.try_emplace(settings.trace_file, run);
    } else {
      in_packets.insert(settings.trace_file);
    }
  }
  return std::ranges::any_of(in_bytes, [&](const auto& trace) {
    try {
      return in_packets.contains(trace.first) &&
             !formats::prefer_trace_sizes(experiment.settings_of(trace.second, base)).object_packets;
    } catch (const InputError&) {
      return false;  // Its runs will report it.
    }
  });
}

}  // namespace

std::vector<std::string> check_sweep(const Experiment& experiment, const scenario::Settings& settings,
                                     const RunOptions& options) {
  run::check_backend(options);
  std::exception_ptr first_error;
  for (std::size_t run = 0; run < experiment.runs(); run += experiment.seeds()) {
    try {
      const plan::Plan plan(experiment.settings_of(run, settings));
      std::vector<std::string> warnings = hidden_differences(experiment, settings, plan.network);
      if (mixes_object_sizes(experiment, settings))
        warnings.emplace_back(
            "the runs differ in their workload too: objects have the trace's sizes where a store is sized in bytes, "
            "and elsewhere the preset's object_packets; --set object_packets=auto gives all the trace's sizes");
      return warnings;
    } catch (const InputError&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

void run_sweep(const Experiment& experiment, const scenario::Settings& settings, ResultsFolder* folder,
               const SweepOptions& options, Cluster& cluster) {
  std::optional<Dispatcher> dispatcher;
  if (folder != nullptr) dispatcher.emplace(experiment, settings, *folder, options);
  std::array<std::uint64_t, 1> runs{dispatcher ? dispatcher->total() : 0};
  cluster.sum(runs);
  SweepProcess process(experiment, settings, options, cluster, runs[0]);
  if (dispatcher) {
    process.lead(*dispatcher);
  } else {
    process.help();
  }
}

}  // namespace popnetcod::experiment
