#pragma once

#include <chrono>
#include <cstddef>

// Input past these is refused. docs/formats.md lists them.
namespace popnetcod::scenario::limits {

inline constexpr std::size_t topology_bytes = std::size_t{128} << 20U;
inline constexpr std::size_t ladder_bytes = std::size_t{32} << 20U;
inline constexpr std::size_t nodes = 2'500'000;
inline constexpr std::size_t links = 5'000'000;
inline constexpr std::size_t file_nodes = 1'000'000;
inline constexpr std::size_t file_links = 1'000'000;
inline constexpr std::size_t lanes = 65'536;
inline constexpr std::size_t faces = 65'535;
inline constexpr std::size_t name_bytes = 1000;
inline constexpr std::size_t nesting = 64;
inline constexpr std::size_t attributes = 1000;
inline constexpr std::size_t scenario_dots = 4000;
inline constexpr std::size_t link_queue = 1'000'000'000;
inline constexpr auto link_delay = std::chrono::hours(1);
inline constexpr double link_metric = 1e9;

inline constexpr std::size_t store_packets = 1'000'000'000;
inline constexpr std::size_t budget_packets = 1'000'000'000'000'000;
inline constexpr std::size_t tables = 4000;
inline constexpr std::size_t route_entries = 200'000'000;                 ///< Tables of routes, times nodes.
inline constexpr std::size_t routing_steps = 300'000'000;                 ///< Links to look at, for one table.
inline constexpr std::size_t rate_trace_bytes = std::size_t{256} << 20U;  ///< Of all together.
inline constexpr double planned_seconds = 3.16e9;  ///< A century, from the start to the last request.
inline constexpr std::size_t catalogue = 1'000'000'000;
inline constexpr std::size_t trace_objects = 100'000'000;
inline constexpr std::size_t segments = 100'000;
inline constexpr auto shortest_segment = std::chrono::milliseconds(1);
inline constexpr auto longest_segment = std::chrono::hours(1);
inline constexpr std::size_t representations = 100;
inline constexpr std::size_t object_packets = 10'000'000;

}  // namespace popnetcod::scenario::limits
