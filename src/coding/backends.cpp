#include "coding/backends.hpp"

#include <fmt/format.h>

#include "kernels/cpu/cpu_backend.hpp"
#include "kernels/cuda/cuda_backend.hpp"
#include "kernels/cuda/emulator.hpp"
#include "kernels/known_answer.hpp"
#include "popnetcod/error.hpp"
#include "text/words.hpp"

namespace popnetcod::coding {
namespace {

BackendOption on_cpu(const std::string& name, std::string summary, kernels::Arithmetic (*arithmetic)(),
                     const std::string& obstacle = {}) {
  return {.name = name,
          .summary = std::move(summary),
          .built_in = arithmetic != nullptr,
          .obstacle = [=](unsigned) { return obstacle.empty() ? known_answer_obstacle(arithmetic()) : obstacle; },
          .make = [=](unsigned) { return kernels::make_cpu_backend(name, arithmetic()); },
          .arithmetic = arithmetic};
}

std::vector<BackendOption> x86_options() {
  struct Variant {
    kernels::Arithmetic (*arithmetic)() = nullptr;
    std::string obstacle = "it needs an x86-64 CPU";
  };
  Variant gfni;
  Variant avx512;
  Variant avx2;
#ifdef __x86_64__
  const bool has_gfni = __builtin_cpu_supports("gfni");
  const bool has_avx512 =
      __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  avx2 = {has_gfni ? kernels::avx2_gfni_arithmetic : kernels::avx2_arithmetic,
          __builtin_cpu_supports("avx2") ? "" : "this CPU lacks AVX2"};
  avx512 = {kernels::avx512_arithmetic, has_avx512 ? "" : "this CPU lacks AVX-512"};
  gfni = {kernels::avx512_gfni_arithmetic, has_gfni ? avx512.obstacle : "this CPU lacks GFNI"};
#endif
  return {on_cpu("gfni", "AVX-512 with GFNI", gfni.arithmetic, gfni.obstacle),
          on_cpu("avx512", "AVX-512 byte shuffles", avx512.arithmetic, avx512.obstacle),
          on_cpu("avx2", "AVX2 byte shuffles, or 256-bit GFNI where present", avx2.arithmetic, avx2.obstacle)};
}

}  // namespace

std::string known_answer_obstacle(const kernels::Arithmetic& arithmetic) {
  return hash_of_answers(*kernels::make_cpu_backend("trial", arithmetic)) == kernels::known_hash
             ? ""
             : "it failed its known-answer test on this CPU; please report this";
}

BackendOption on_device(const std::string& name, std::string summary,
                        const std::function<std::unique_ptr<kernels::cuda::Device>(unsigned)>& open) {
  return {.name = name,
          .summary = std::move(summary),
          .obstacle =
              [=](unsigned number) {
                const auto device = open(number);
                return device ? device->obstacle()
                              : "this build has no CUDA; install the CUDA Toolkit and build the preset `release`";
              },
          .make = [=](unsigned number) { return make_cuda_backend(name, open(number)); },
          .free_memory = [=](unsigned number) { return open(number)->free_memory(); }};
}

std::vector<BackendOption> backend_options() {
  std::vector<BackendOption> options = x86_options();
  options.push_back(on_cpu("isal", "Intel ISA-L, on any CPU", kernels::isal_arithmetic));
  options.push_back(on_cpu("scalar", "the plain reference", kernels::scalar_arithmetic));
  BackendOption& gpu = options.emplace_back(on_device("cuda", "an NVIDIA GPU", kernels::cuda::open_gpu));
  gpu.built_in = kernels::cuda::has_gpu_support();
  gpu.make = [untested = gpu.make](unsigned device) {
    // The test has a back end of its own, so that its memory and its traffic are not the run's.
    kernels::require_known_answers(*untested(device));
    return untested(device);
  };
  options.push_back(on_device("cuda-emulated", "the CUDA kernels on the CPU, to check them; slow",
                              [](unsigned) { return kernels::cuda::make_emulator(); }));
  return options;
}

BackendOption choose_backend(std::string_view name, const std::vector<BackendOption>& options, unsigned device) {
  std::vector<std::string> names{"auto"};
  for (const BackendOption& option : options) {
    names.push_back(option.name);
    if (name != "auto" && name != option.name) continue;
    const std::string obstacle = option.obstacle(device);
    if (obstacle.empty()) return option;
    if (name != "auto") throw InputError(fmt::format("--backend: {} cannot run: {}", name, obstacle));
  }
  throw InputError("--backend: " + text::unknown("back end", name, names));
}

}  // namespace popnetcod::coding
