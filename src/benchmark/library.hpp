#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "popnetcod/codec.hpp"

namespace popnetcod::benchmark {

/// Nanoseconds for each packet of the generation's data, on one thread and in cache.
struct LibraryTime {
  std::string operation;
  double ours = 0;
  std::optional<double> isal;  ///< Of IsalCodec, in turns with ours. It has nothing to match packets with checksums.
};

/// Times the public interface, objects' construction included. Throws if a result is wrong. `on_progress` gets the
/// share that is done.
std::vector<LibraryTime> time_library(const CodecOptions& options, int turns,
                                      const std::function<void(double)>& on_progress);

}  // namespace popnetcod::benchmark
