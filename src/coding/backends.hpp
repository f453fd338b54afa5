#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/cpu/arithmetic.hpp"
#include "kernels/cuda/device.hpp"

namespace popnetcod::coding {

struct BackendOption {
  std::string name;
  std::string summary;
  bool built_in = true;
  /// Why it cannot run here; empty if it can. Asking starts CUDA in this process, and claims that device.
  std::function<std::string(unsigned device)> obstacle;
  /// `device` chooses among several GPUs, modulo their number.
  std::function<std::unique_ptr<kernels::Backend>(unsigned device)> make;
  /// Set for CPU back ends.
  kernels::Arithmetic (*arithmetic)() = nullptr;
  /// Set for the others: the bytes free on that device.
  std::function<std::size_t(unsigned device)> free_memory{};

  [[nodiscard]] bool is_device() const { return arithmetic == nullptr; }
};

/// Empty if the arithmetic passes the known-answer test. Every CPU back end must, before it is used.
std::string known_answer_obstacle(const kernels::Arithmetic& arithmetic);

/// The CUDA back end on the devices that open() gives, by their number.
BackendOption on_device(const std::string& name, std::string summary,
                        const std::function<std::unique_ptr<kernels::cuda::Device>(unsigned)>& open);

/// Every back end; those on the CPU come first, from the fastest down.
std::vector<BackendOption> backend_options();

/// `auto` is the first that can run, and so always on the CPU. Throws InputError for one that is unknown or cannot run,
/// saying why.
BackendOption choose_backend(std::string_view name, const std::vector<BackendOption>& options = backend_options(),
                             unsigned device = 0);

}  // namespace popnetcod::coding
