#include <fmt/format.h>

#include "base/units.hpp"
#include "benchmark/isal_codec.hpp"
#include "benchmark/library.hpp"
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

constexpr int turns = 15;

/// The figures, as JSON and as tables.
class BenchResults {
 public:
  BenchResults(const benchmark::Shape& shape, std::optional<double> limit) : shape_(shape), limit_(limit) {}

  void add_kernels(const benchmark::Shape& shape, std::span<const coding::BackendOption> backends,
                   std::span<const double> times) {
    const double isal = times[static_cast<std::size_t>(
        std::ranges::find(backends, "isal", &coding::BackendOption::name) - backends.begin())];
    const std::string operation = operations[index(shape.operation)];
    const std::string data = shape.working_set == 0 ? "cache" : "memory";
    const bool has_payload = shape.operation < benchmark::Operation::rank_check;
    for (std::size_t i = 0; i < backends.size(); ++i) {
      text::Json& result = add(backends[i].name, operation, data, shape.threads, times[i], isal);
      std::string of_limit;
      if (limit_ && has_payload && !backends[i].is_device()) {
        const double part =
            share(shape.generation_size * shape.packet_size, times[i]) / (*limit_ * static_cast<double>(shape.threads));
        result["share_of_limit"] = part;
        of_limit = fmt::format("{:.0f} %", 100 * part);
      }
      kernels_.rows.push_back({i == 0 ? operation : "", i == 0 ? data : "", backends[i].name,
                               fmt::format("{:.0f}", times[i]),
                               has_payload ? fmt::format("{:.2f}", share(8 * shape.packet_size, times[i])) : "",
                               fmt::format("{:.2f}x", isal / times[i]), of_limit});
    }
  }

  void add_library(const std::string& backend, const benchmark::LibraryTime& time) {
    add(backend, time.operation, "cache", 1, time.ours, time.isal);
    const auto megabytes = [&](double nanoseconds) {
      return fmt::format("{:.0f}", share(1000 * shape_.packet_size, nanoseconds));
    };
    library_.rows.push_back({time.operation, backend, megabytes(time.ours), time.isal ? megabytes(*time.isal) : "",
                             time.isal ? fmt::format("{:.2f}x", *time.isal / time.ours) : ""});
  }

  [[nodiscard]] std::string to_json() const { return text::dump(results_); }

  [[nodiscard]] std::string to_text() const {
    return fmt::format(
        "{} packets of {} bytes, against ISA-L {}\n\nThe kernels, on {}{}\n{}\nThe library, on one thread and in "
        "cache, in MB/s of data\n{}",
        shape_.generation_size, shape_.packet_size, isal_version_, text::counted(shape_.threads, "thread"),
        limit_ ? fmt::format("; a core's limit is {:.0f} GB/s of multiply-adds", *limit_) : "", kernels_.to_text(),
        library_.to_text());
  }

 private:
  text::Json& add(const std::string& backend, const std::string& operation, const std::string& data,
                  std::size_t threads, double time, std::optional<double> isal) {
    results_.push_back({{"backend", backend},
                        {"operation", operation},
                        {"data", data},
                        {"generation_size", shape_.generation_size},
                        {"packet_size", shape_.packet_size},
                        {"threads", threads},
                        {"ns_per_packet", time},
                        {"speedup_over_isal", isal ? text::Json(*isal / time) : text::Json()},
                        {"isal_version", isal_version_},
                        {"share_of_limit", nullptr}});
    return results_.back();
  }

  benchmark::Shape shape_;
  std::optional<double> limit_;
  std::string isal_version_ = benchmark::isal_version();
  text::Json results_ = text::Json::array();
  report::Table kernels_{{{"operation", "data in", "back end", "ns/packet", "Gbit/s", "vs ISA-L", "of limit"}}, 3};
  report::Table library_{{{"operation", "back end", "ours", "ISA-L", "vs ISA-L"}}, 2};
};

int bench(const Invocation& invocation) {
  benchmark::Shape shape{.generation_size = invocation.count("--generation-size", 1, kernels::max_generation_size, 100),
                         .packet_size = invocation.count("--packet-size", 1, kernels::max_packet_size, 1250),
                         .threads = invocation.count("--threads", 1, 1024, 1)};
  const std::size_t large = invocation.count("--working-set", 1, 1'000'000, 256) << 20U;
  const std::vector<coding::BackendOption> backends = backends_of(invocation);
  host::require_memory(static_cast<double>(backends.size() * std::max(large, 3 * shape.threads * shape.generation_size *
                                                                                 shape.packet_size)),
                       invocation.cluster);

  constexpr double share_of_kernels = 0.75;
  const auto advance = [progress = invocation.console.progress("timing")](double done) {
    if (!progress(done)) throw Cancelled();
  };
  std::vector<std::pair<benchmark::Shape, std::vector<double>>> timed;
  std::optional<double> limit;
  for (std::size_t step = 0; step < 2 * operations.size(); ++step) {
    advance(share_of_kernels * share(step, 2 * operations.size()));
    shape.operation = id_at<benchmark::Operation>(step % operations.size());
    shape.working_set = step < operations.size() ? 0 : large;
    timed.emplace_back(shape, time_in_turns(backends, shape, turns));
    limit = std::max(limit, benchmark::core_limit(turns / 2));  // All along, so that one slow spell cannot lower it.
  }
  BenchResults results(shape, limit);
  for (const auto& [timed_shape, times] : timed) results.add_kernels(timed_shape, backends, times);
  const CodecOptions library{shape.generation_size, shape.packet_size, 1, backends.front().name};
  for (const benchmark::LibraryTime& time :
       benchmark::time_library(library, turns, [&](double done) { advance(std::lerp(share_of_kernels, 1.0, done)); }))
    results.add_library(library.backend, time);
  invocation.console.print(invocation.has("--json") ? results.to_json() : results.to_text());
  return 0;
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Time the coding kernels of every back end, and the codec, on this machine",
          "bench --generation-size 32 --packet-size 1024",
          {{"--generation-size", "N", "Packets in a generation (default: 100)"},
           {"--packet-size", "BYTES", "The size of a payload (default: 1250)"},
           {"--threads", "N", "Threads (default: 1)"},
           {"--backend", "NAMES", "Only these back ends and ISA-L, separated by commas; the codec uses the first"},
           {"--working-set", "MB", "The data to cycle through when it must exceed the caches (default: 256)"},
           {"--json", "", "Print a JSON list"},
           {"--quiet", "", "No progress"}},
          bench};
}

}  // namespace popnetcod::cli
