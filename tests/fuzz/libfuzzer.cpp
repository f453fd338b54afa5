// One program holds every target, and takes the one that it is named after: fuzz_gml is the target gml.
#include <cerrno>
#include <cstdint>

#include "fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const auto target = popnetcod::test::fuzz_targets().at(
      std::string(program_invocation_short_name).substr(std::string_view("fuzz_").size()));
  target({data, data + size});
  return 0;
}
