#pragma once

#include <cstddef>

namespace popnetcod {

inline constexpr std::size_t cache_line = 64;

/// Only a hint: the memory need not exist.
[[gnu::always_inline]] inline void prefetch_bytes(const void* start, std::size_t bytes = 1) {
  for (std::size_t offset = 0; offset < bytes; offset += cache_line)
    __builtin_prefetch(static_cast<const char*>(start) + offset);
  asm volatile("");  // Else GCC finds that a function which only prefetches has no effect, and drops its calls.
}

/// The same without a loop, which would triple the instructions.
template <std::size_t Lines>
[[gnu::always_inline]] inline void prefetch_lines(const void* start) {
  prefetch_bytes(start);
  if constexpr (Lines > 1) prefetch_lines<Lines - 1>(static_cast<const char*>(start) + cache_line);
}

}  // namespace popnetcod
