#include "run/backend_choice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "benchmark/timing.hpp"
#include "run/packets/layout.hpp"
#include "text/words.hpp"

namespace popnetcod::run {
namespace {

using coding::BackendOption;

class Trial {
 public:
  Trial(const plan::Plan& plan, std::size_t threads, const BackendOption& cpu, BackendOption gpu, unsigned device)
      : plan_(plan), threads_(threads), backends_{cpu, std::move(gpu)} {
    backends_[1].make = [make = backends_[1].make, device](unsigned) { return make(device); };
  }

  /// The device's time for rank checks, over the CPU's. A round has about one operation for every three nodes.
  [[nodiscard]] double rows() const {
    const std::size_t batch =
        std::clamp<std::size_t>(plan_.network.nodes.size() / 3 / threads_ / shards_in_turn, 1, 1024);
    return ratio({benchmark::Operation::rank_check, std::max<std::size_t>(plan_.largest_generation, 2),
                  plan_.settings.packet_size, threads_, 0, batch});
  }

  /// The same for products. A wave has about one for each client.
  [[nodiscard]] double payload() const {
    const std::size_t k = plan_.largest_generation;
    const std::size_t most =
        std::max<std::size_t>(1, 400'000'000 / (k * k * kernels::padded(plan_.settings.packet_size)) / threads_);
    const std::size_t batch = std::clamp<std::size_t>(plan_.network.count(scenario::Role::client) / threads_, 1, most);
    return ratio({benchmark::Operation::encode_batch, k, plan_.settings.packet_size, threads_, 0, batch});
  }

 private:
  [[nodiscard]] double ratio(const benchmark::Shape& shape) const {
    const std::vector<double> times = benchmark::time_in_turns(backends_, shape, 2);
    return times[1] / times[0];
  }

  const plan::Plan& plan_;
  std::size_t threads_;
  std::array<BackendOption, 2> backends_;
};

BackendChoice divide_work(const plan::Plan& plan, const std::string& work, const BackendOption& cpu,
                          const BackendOption& gpu, const Trial& trial) {
  if (work == "all") return {gpu};
  if (work == "payload")
    return {cpu, gpu, plan.settings.payload ? "" : "--gpu-work payload leaves the device idle without --payload"};
  if (!plan.settings.payload)
    return {gpu, {}, "--gpu-work auto chose all: without --payload, rank checks are the only work"};
  const double rows = trial.rows();
  const std::string note =
      fmt::format("--gpu-work auto chose {}: in a trial, rank checks on {} took {:.2g} times as long as on {}",
                  rows < 1 ? "all" : "payload", gpu.name, rows, cpu.name);
  return rows < 1 ? BackendChoice{gpu, {}, note} : BackendChoice{cpu, gpu, note};
}

}  // namespace

void check_backend(const RunOptions& options) {
  if (options.backend != "cuda") check_device(options, 0);
  const std::vector<std::string> kinds{"auto", "payload", "all"};
  if (std::ranges::count(kinds, options.gpu_work) == 0)
    throw InputError("--gpu-work: " + text::unknown("value", options.gpu_work, kinds));
}

void check_device(const RunOptions& options, unsigned device) {
  if (options.backend == "auto") return;  // Each choice costs a known-answer test.
  coding::choose_backend(options.backend, coding::backend_options(), device);
}

BackendChoice choose_backends(const plan::Plan& plan, const RunOptions& options, std::size_t threads, unsigned device,
                              const std::vector<BackendOption>& known) {
  const BackendOption asked = coding::choose_backend(options.backend, known, device);
  if (asked.is_device()) {
    const BackendOption cpu = coding::choose_backend("auto", known);
    return divide_work(plan, options.gpu_work, cpu, asked, {plan, threads, cpu, asked, device});
  }
  if (options.backend != "auto" || !plan.settings.payload)
    return {asked,
            {},
            options.gpu_work == "auto" ? "" : fmt::format("--gpu-work has no effect: the back end is {}", asked.name)};

  const BackendOption& gpu = *std::ranges::find(known, "cuda", &BackendOption::name);
  std::string reason = gpu.obstacle(device);
  try {
    if (reason.empty() && plan.device_memory(true) > static_cast<double>(gpu.free_memory(device)))
      reason = "the run may not fit in the GPU's memory";
    if (reason.empty()) {
      const Trial trial(plan, threads, asked, gpu, device);
      const double payload = trial.payload();
      reason = fmt::format("in a trial, payload on the GPU took {:.2g} times as long as on {}", payload, asked.name);
      if (payload < 1) {
        BackendChoice choice = divide_work(plan, options.gpu_work, asked, gpu, trial);
        choice.note = "--backend auto chose cuda: " + reason + (choice.note.empty() ? "" : "; ") + choice.note;
        return choice;
      }
    }
  } catch (const std::runtime_error& failure) {
    reason = failure.what();
  }
  return {asked, {}, fmt::format("--backend auto chose {}, and no GPU: {}", asked.name, reason)};
}

}  // namespace popnetcod::run
