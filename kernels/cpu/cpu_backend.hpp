#pragma once

#include <memory>
#include <string>

#include "kernels/backend.hpp"
#include "kernels/cpu/arithmetic.hpp"

namespace popnetcod::kernels {

/// A back end on host memory. A queue runs on the thread that calls it; products spread over the TBB arena
/// of the thread that submits them.
std::unique_ptr<Backend> make_cpu_backend(std::string name, Arithmetic arithmetic);

}  // namespace popnetcod::kernels
