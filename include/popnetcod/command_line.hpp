#pragma once

#include "popnetcod/export.hpp"
#include "popnetcod/registry.hpp"

namespace popnetcod {

/// The whole `popnetcod` program, with your parts beside the built-in ones. Call it once, from main(), and
/// return what it returns. It handles Ctrl-C, and under mpirun it starts and ends MPI.
POPNETCOD_API int run_command_line(int argc, const char* const* argv, const Registry& parts = {});

}  // namespace popnetcod
