#include "plan/size_warnings.hpp"

#include <fmt/format.h>

#include "formats/trace/own_sizes.hpp"
#include "text/words.hpp"

namespace popnetcod::plan {

std::vector<std::string> size_warnings(const scenario::Settings& settings, const Contents& contents,
                                       std::span<const Store> stores) {
  const formats::Trace* const trace = contents.trace();
  std::size_t smallest_store = SIZE_MAX;
  for (const Store& store : stores) {
    if (store.capacity > 0) smallest_store = std::min(smallest_store, store.capacity);
  }
  if (trace == nullptr || smallest_store == SIZE_MAX) return {};
  if (contents.largest_object() == 1 && !formats::has_store_in_bytes(settings)) return {};

  const Content& content = contents.all()[0];
  std::uint64_t too_large = 0;
  double bytes = 0;
  double padded = 0;
  for (std::uint32_t i = 0; const formats::Trace::Object& object : trace->objects) {
    const std::uint64_t packets = content.catalogue.object(i++).packets;
    too_large += packets > smallest_store ? 1 : 0;
    bytes += static_cast<double>(object.bytes);
    padded += object.is_sized ? static_cast<double>(packets * settings.packet_size) : 0;
  }

  std::vector<std::string> warnings;
  if (too_large > 0 && !settings.serves_requests())
    warnings.push_back(fmt::format(
        "a store of {} is too small for {} of the trace; stores keep packets, so such an object can push out all else, "
        "where a cache of whole objects would let it pass",
        text::counted(smallest_store, "packet"), text::counted(too_large, "object")));
  if (!formats::has_store_in_bytes(settings)) return warnings;
  if (content.values.object_packets || bytes == 0) {
    warnings.push_back(fmt::format("the stores are sized in bytes, but every object counts as {} bytes, since {}",
                                   content.catalogue.largest_object() * settings.packet_size,
                                   trace->has_unused_sizes || bytes > 0
                                       ? "object_packets replaces the trace's sizes; set it to auto to use them"
                                       : "the trace gives no sizes"));
  } else if (padded > 1.1 * bytes && !settings.serves_requests()) {
    warnings.push_back(
        fmt::format("objects are rounded up to whole packets of {} bytes, so the trace's take {:.3g} times their size "
                    "in a store; a smaller protocol.packet_size wastes less",
                    settings.packet_size, padded / bytes));
  }
  return warnings;
}

}  // namespace popnetcod::plan
