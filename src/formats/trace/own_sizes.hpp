#pragma once

#include "formats/vocabulary.hpp"

namespace popnetcod::formats {

/// Whether the size of any store is given in bytes.
bool has_store_in_bytes(const Settings& settings);

/// A store in bytes, or a chosen column of sizes, asks for the trace's own sizes. If it has any, they replace a
/// preset's `object_packets`, but never the user's.
Settings prefer_trace_sizes(Settings settings);

}  // namespace popnetcod::formats
