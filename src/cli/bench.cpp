#include <fmt/format.h>

#include "base/units.hpp"
#include "benchmark/timing.hpp"
#include "cli/command.hpp"
#include "host/machine.hpp"
#include "popnetcod/error.hpp"
#include "report/table.hpp"
#include "text/json.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {
namespace {

constexpr std::array operations{"recode", "encode-batch", "decode", "rank-check", "recode-coefficients"};

/// ISA-L is always among them, as the yardstick. The emulator is no measure of speed, so it must be asked for.
std::vector<coding::BackendOption> backends_of(const Invocation& invocation) {
  std::vector<coding::BackendOption> backends;
  if (invocation.has("--backend")) {
    for (const std::string& name : text::split(text::lower(invocation.text("--backend")), ','))
      backends.push_back(coding::choose_backend(name));
  } else {
    std::ranges::copy_if(coding::backend_options(), std::back_inserter(backends), [](const auto& backend) {
      return backend.name != "cuda-emulated" && backend.obstacle(0).empty();
    });
  }
  if (std::ranges::count(backends, "isal", &coding::BackendOption::name) == 0)
    backends.push_back(coding::choose_backend("isal"));
  return backends;
}

int bench(const Invocation& invocation) {
  benchmark::Shape shape{.generation_size = invocation.count("--generation-size", 1, kernels::max_generation_size, 100),
                         .packet_size = invocation.count("--packet-size", 1, kernels::max_packet_size, 1250),
                         .threads = invocation.count("--threads", 1, 1024, 1)};
  const std::size_t large = invocation.count("--working-set", 1, 1'000'000, 256) << 20U;
  const std::vector<coding::BackendOption> backends = backends_of(invocation);
  const auto isal =
      static_cast<std::size_t>(std::ranges::find(backends, "isal", &coding::BackendOption::name) - backends.begin());
  host::require_memory(static_cast<double>(backends.size() * std::max(large, 3 * shape.threads * shape.generation_size *
                                                                                 shape.packet_size)),
                       invocation.cluster);

  const auto progress = invocation.console.progress("timing");
  text::Json results = text::Json::array();
  report::Table table{{{"operation", "data in", "back end", "ns/packet", "Gbit/s", "vs ISA-L"}}, 3};
  for (std::size_t step = 0; step < 2 * operations.size(); ++step) {
    if (!progress(share(step, 2 * operations.size()))) throw Cancelled();
    const std::string operation = operations[step % operations.size()];
    const std::string data = step < operations.size() ? "cache" : "memory";
    shape.operation = id_at<benchmark::Operation>(step % operations.size());
    shape.working_set = data == "cache" ? 0 : large;
    const std::vector<double> times = time_in_turns(backends, shape, 15);
    for (std::size_t i = 0; i < backends.size(); ++i) {
      results.push_back({{"backend", backends[i].name},
                         {"operation", operation},
                         {"data", data},
                         {"generation_size", shape.generation_size},
                         {"packet_size", shape.packet_size},
                         {"threads", shape.threads},
                         {"ns_per_packet", times[i]},
                         {"speedup_over_isal", times[isal] / times[i]}});
      const bool has_payload = shape.operation < benchmark::Operation::rank_check;
      table.rows.push_back({i == 0 ? operation : "", i == 0 ? data : "", backends[i].name,
                            fmt::format("{:.0f}", times[i]),
                            has_payload ? fmt::format("{:.2f}", share(8 * shape.packet_size, times[i])) : "",
                            fmt::format("{:.2f}x", times[isal] / times[i])});
    }
  }
  invocation.console.print(invocation.has("--json")
                               ? text::dump(results)
                               : fmt::format("{} packets of {} bytes, {}\n{}", shape.generation_size, shape.packet_size,
                                             text::counted(shape.threads, "thread"), table.to_text()));
  return 0;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Time the coding kernels of every back end on this machine",
          "bench --generation-size 32 --packet-size 1024",
          {{"--generation-size", "N", "Packets in a generation (default: 100)"},
           {"--packet-size", "BYTES", "The size of a payload (default: 1250)"},
           {"--threads", "N", "Threads (default: 1)"},
           {"--backend", "NAMES", "Only these back ends and ISA-L, separated by commas"},
           {"--working-set", "MB", "The data to cycle through when it must exceed the caches (default: 256)"},
           {"--json", "", "Print a JSON list"},
           {"--quiet", "", "No progress"}},
          bench};
}

}  // namespace popnetcod::cli
