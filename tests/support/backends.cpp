#include "support/backends.hpp"

#include "kernels/cpu/cpu_backend.hpp"

namespace popnetcod::test {

std::vector<coding::BackendOption> tested_backends() {
  std::vector<coding::BackendOption> options = coding::backend_options();
#ifdef POPNETCOD_WITH_SIMDE
  for (const auto& [label, arithmetic] :
       {std::pair{"modelled-gfni", &modelled_gfni_512}, {"modelled-avx2-gfni", &modelled_gfni_256}}) {
    options.push_back(
        {.name = label,
         .obstacle = [](unsigned) { return ""; },
         .make = [name = label, make = arithmetic](unsigned) { return kernels::make_cpu_backend(name, make()); },
         .arithmetic = arithmetic});
  }
#endif
  return options;
}

}  // namespace popnetcod::test
