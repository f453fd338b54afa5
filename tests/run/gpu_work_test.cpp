#include <atomic>

#include "experiment/run_pool.hpp"
#include "formats/scenario_file.hpp"
#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/emulator.hpp"
#include "measure/metrics.hpp"
#include "run/run.hpp"
#include "support/runs.hpp"

namespace popnetcod::test {
namespace {

using testing::HasSubstr;

scenario::Settings tiny(const Keys& keys = {}) {
  scenario::Settings settings = formats::load_settings(fixture("small.toml"));
  for (const auto& [key, value] : Keys{{"policy", "lce-lru"},
                                       {"payload", "on"},
                                       {"video.segments", "1"},
                                       {"cache_size", "25"},
                                       {"protocol.packet_size", "100"},
                                       {"video.segment_duration", "30ms"},
                                       {"client.start_spread", "50ms"}} +
                                      keys)
    settings.set(key, value);
  return settings;
}

measure::Record record_of(const scenario::Settings& settings, const RunOptions& options) {
  host::Cluster alone;
  return run::run(settings, options, alone).record;
}

/// The back ends, with this one for the GPU.
std::vector<coding::BackendOption> with_gpu(coding::BackendOption gpu) {
  gpu.name = "cuda";
  return {coding::choose_backend("scalar"), std::move(gpu)};
}

coding::BackendOption emulated(kernels::cuda::EmulatorOptions options) {
  return coding::on_device("cuda", "", [=](unsigned) { return kernels::cuda::make_emulator(options); });
}

TEST(GpuWork, BothKindsGiveTheCpusDigestAndBytes) {
  for (const Keys& keys : {Keys{{"link.loss", "0.02"}}, Keys{{"coding", "off"}}}) {
    const measure::Record cpu = record_of(tiny(keys), {"scalar", 1});
    for (const std::string work : {"payload", "all"}) {
      const measure::Record gpu = record_of(tiny(keys), {"cuda-emulated", 2, {}, work});
      EXPECT_EQ(gpu.digest, cpu.digest);
      EXPECT_EQ(gpu.verified_generations, cpu.verified_generations);
      EXPECT_EQ(gpu.device.rounds > 0, work == "all");
      if (work == "payload") {
        EXPECT_EQ(gpu.device.other_waits, 1);
      }
    }
  }
}

TEST(GpuWork, NoRoundWithoutAVerdictIsWaitedFor) {
  const measure::Record plain = record_of(tiny({{"coding", "off"}}), {"cuda-emulated", 1, {}, "all"});
  EXPECT_GT(plain.device.rounds, 50);
  EXPECT_EQ(plain.device.round_waits, 0);
}

TEST(GpuWork, PlainPacketsWithoutPayloadNeverReachTheDevice) {
  const measure::Record plain =
      record_of(tiny({{"coding", "off"}, {"payload", "off"}}), {"cuda-emulated", 1, {}, "all"});
  EXPECT_EQ(plain.device.rounds, 0);
}

TEST(GpuWork, AutoFallsBackWithANoteUnlessTheDevicePassesAndWins) {
  const plan::Plan plan(tiny());
  const auto choice = [&](coding::BackendOption gpu) {
    return run::choose_backends(plan, {}, 1, 0, with_gpu(std::move(gpu)));
  };
  for (const auto& [options, reason] :
       {std::pair{kernels::cuda::EmulatorOptions{.has_code = false}, "no code for the GPU"},
        {{.memory = 1000}, "may not fit"},
        {{.skipped_block_barrier = 2}, ""}}) {
    EXPECT_EQ(choice(emulated(options)).device(), nullptr);
    EXPECT_THAT(choice(emulated(options)).note,
                testing::AllOf(HasSubstr("chose scalar, and no GPU"), HasSubstr(reason)));
  }
}

TEST(GpuWork, ASweepAdmitsRunsByTheDevicesMemoryToo) {
  const double needed = plan::Plan(tiny()).device_memory(false);
  std::atomic<int> running = 0;
  std::atomic<int> most = 0;
  coding::BackendOption gpu = emulated({.memory = static_cast<std::size_t>(1.5 * needed)});
  gpu.make = [&](unsigned) {
    most = std::max<int>(most, ++running);
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    --running;
    return kernels::make_cpu_backend("cuda", kernels::scalar_arithmetic());
  };
  experiment::RunPool pool({"cuda", 1, {}, "payload"}, 3, 1e12, 0, with_gpu(gpu));
  for (std::size_t run = 0; run < 3; ++run) pool.start(run, tiny());
  while (!pool.is_idle()) {
    if (const auto finished = pool.take_finished()) {
      EXPECT_EQ(finished->error, "");
    }
  }
  EXPECT_EQ(most, 1);
}

}  // namespace
}  // namespace popnetcod::test
