#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "popnetcod/registry.hpp"

// The extension popnetcod._native. It sees only the public API; python/popnetcod makes it pleasant.
namespace popnetcod::python {

namespace nb = nanobind;

void bind_codec(nb::module_& module);
void bind_packets(nb::module_& module);
void bind_parts(nb::module_& module);
void bind_experiments(nb::module_& module);

}  // namespace popnetcod::python
