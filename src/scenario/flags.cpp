#include "scenario/flags.hpp"

#include <fmt/format.h>

#include <array>

#include "text/place.hpp"
#include "text/words.hpp"

namespace popnetcod::scenario {

std::span<const Flag> flags() {
  static constexpr auto all = std::to_array<Flag>({
      {"--policy", "NAME", "The cache policy; see `popnetcod list`", "policy"},
      {"--cache-size", "SIZE", "Each router's store: packets, bytes as in 2GB, or a share of all content as in 5%",
       "cache_size"},
      {"--seed", "N", "Decides every random draw", "seed"},
      {"--engine", "NAME", "packets, or requests for a caching study that needs no packets", "engine"},
      {"--videos", "N", "Videos in the catalogue", "video.count"},
      {"--segments", "N", "Segments in a video", "video.segments"},
      {"--start-spread", "TIME", "The time over which clients start", "client.start_spread"},
      {"--abr", "NAME", "The video players' adaptation rule", "video.abr"},
      {"--strategy", "NAME", "The forwarding strategy", "forwarding.strategy"},
      {"--control", "NAME", "The clients' congestion control", "client.control"},
      {"--queue-discipline", "NAME", "What the links' queues drop or mark", "link.queue_discipline"},
      {"--topology", "FILE", "The network; its format is recognised", "topology.file"},
      {"--sources", "GLOB", "The nodes that are sources; guessed if absent", "topology.sources"},
      {"--clients", "GLOB", "The nodes that are clients; guessed if absent", "topology.clients"},
      {"--core-rate", "RATE", "The rate of every link without a client, such as 10Mbps", "link.core_rate"},
      {"--scale", "N", "The layered network with N times the nodes", "layered.scale"},
      {"--ladder", "FILE", "Representations and segments from a DASH MPD, an HLS playlist or an amus CSV",
       "video.ladder"},
      {"--trace", "FILE", "Replay these requests", "trace.file"},
      {"--object-packets", "N", "The size of every object", "object_packets"},
      {"--coding", "PROTOCOL", "on (NetCodNDN), off (plain NDN), fan-out or lanes", "coding"},
      {"--payload", "", "Carry, recode, decode and verify real bytes", "payload"},
  });
  return all;
}

std::string_view key_of_flag(std::string_view name) {
  std::vector<std::string> names;
  for (const Flag& flag : flags()) {
    if (flag.name == name) return flag.key;
    names.emplace_back(flag.name);
  }
  throw InputError(text::unknown("flag", name, names));
}

const Setting& claim(Settings& settings, std::string_view key, const std::string& flag) {
  const Setting& setting = text::at(flag, [&]() -> const Setting& { return settings.open(text::trim(key)); });
  if (const std::string& origin = settings.origin(setting.key); origin.starts_with("--"))
    throw InputError(fmt::format("{}: {} is already given by {}", flag, setting.key, origin));
  return setting;
}

}  // namespace popnetcod::scenario
