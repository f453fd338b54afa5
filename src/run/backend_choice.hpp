#pragma once

#include <optional>

#include "coding/backends.hpp"
#include "plan/plan.hpp"
#include "popnetcod/simulate.hpp"

namespace popnetcod::run {

/// Where a run's arithmetic is done.
struct BackendChoice {
  coding::BackendOption rows;
  std::optional<coding::BackendOption> payload_device{};  ///< Beside rows on the CPU.
  std::string note{};                                     ///< What was chosen and why, if there was a choice.

  /// Null if all is on the CPU.
  [[nodiscard]] const coding::BackendOption* device() const {
    if (payload_device) return &*payload_device;
    return rows.is_device() ? &rows : nullptr;
  }
};

/// Throws InputError for a back end or a kind of GPU work that is unknown, and for a CPU back end that cannot run.
/// It leaves CUDA alone, since a process that has started CUDA cannot fork children that use it.
void check_backend(const RunOptions& options);
/// Throws InputError if the back end cannot run on this device.
void check_device(const RunOptions& options, unsigned device);

/// Where `options` say `auto`, a GPU gets the work that a short trial at this run's sizes shows to be faster there.
BackendChoice choose_backends(const plan::Plan& plan, const RunOptions& options, std::size_t threads, unsigned device,
                              const std::vector<coding::BackendOption>& known = coding::backend_options());

}  // namespace popnetcod::run
