#include "formats/trace/own_sizes.hpp"

#include <algorithm>

#include "formats/trace/reader.hpp"

namespace popnetcod::formats {

bool has_store_in_bytes(const Settings& settings) {
  using scenario::StoreSize;
  std::vector sizes{settings.budget.value_or(settings.edge_size.value_or(settings.cache_size)),
                    settings.budget.value_or(settings.core_size.value_or(settings.cache_size))};
  for (const std::string& item : settings.node_sizes)
    sizes.push_back(StoreSize::parse(scenario::split_assignment(item).second, limits::store_packets));
  return std::ranges::count(sizes, StoreSize::Unit::bytes, &StoreSize::unit) > 0;
}

Settings prefer_trace_sizes(Settings settings) {
  const bool is_presets = settings.object_packets && settings.origin("object_packets").empty();
  if (!is_presets || settings.implied_workload() != "trace" || settings.trace_file.empty() ||
      !(settings.size_column || has_store_in_bytes(settings)))
    return settings;
  Settings sized = settings;
  sized.set("object_packets", "auto");
  return open_trace(sized.input("trace.file"), sized)->columns().size.empty() ? settings : sized;
}

}  // namespace popnetcod::formats
