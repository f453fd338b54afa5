#pragma once

#include "kernels/backend.hpp"

namespace popnetcod::kernels {

/// Gives a back end and the scalar reference the same short run of every operation. Throws if they differ.
void require_known_answers(Backend& backend);

}  // namespace popnetcod::kernels
