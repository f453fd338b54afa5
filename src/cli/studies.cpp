#include "cli/studies.hpp"

#include "base/atomic_file.hpp"
#include "benchmark/library.hpp"
#include "coding/backends.hpp"
#include "formats/scenario_file.hpp"
#include "formats/topology/topology_file.hpp"
#include "plan/plan.hpp"
#include "report/coding_study.hpp"
#include "scenario/max_flow.hpp"
#include "scenario/routing.hpp"
#include "text/json.hpp"
#include "text/words.hpp"

namespace popnetcod::cli {

using experiment::Axis;

namespace {

/// Every built-in strategy that could be plain NDN's best. Hash-routing needs a router that all clients reach.
Axis plain_strategies(scenario::Settings settings, std::vector<Axis> axes, std::uint64_t seeds) {
  Axis strategies{"forwarding.strategy", {"least-loaded", "fewest-pending", "best-route", "multicast", "asf"}};
  settings.set(strategies.key, "hash-routing");
  std::erase_if(axes, [](const Axis& axis) { return axis.key != "topology.generator"; });
  axes.push_back(seed_axis(1, seeds));
  try {
    const experiment::Experiment networks = make_experiment("sweep", settings, std::move(axes));
    for (std::size_t run = 0; run < networks.runs(); ++run)
      std::ignore = plan::Plan(networks.settings_of(run, settings));
  } catch (const InputError&) {
    return strategies;  // Any other fault of the input will stop the sweep.
  }
  strategies.values.emplace_back("hash-routing");
  return strategies;
}

}  // namespace

std::vector<StudyPart> coding_study(const Invocation& invocation, std::uint64_t seeds) {
  using Changes = std::vector<std::pair<std::string, std::string>>;
  const bool quick = invocation.has("--quick");
  const auto axis = [](const std::string& key, std::string_view values) { return Axis{key, text::split(values, ',')}; };
  std::vector<StudyPart> parts;
  // Each question has two sweeps. Plain NDN runs with every strategy that could be its best, and the same repair.
  const auto ask = [&](const std::string& folder, const std::string& preset, const Changes& changes,
                       const std::vector<Axis>& shared, const std::vector<Axis>& of_codes = {}) {
    for (const bool is_coded : {true, false}) {
      scenario::Settings settings = formats::load_settings(preset, invocation.parts);
      for (const auto& [key, value] : changes) settings.set(key, value);
      settings.set("protocol.repair", "true");
      settings.set("coding", is_coded ? "on" : "off");
      apply_flags(invocation, settings);
      std::vector<Axis> axes = shared;
      if (is_coded) axes.insert(axes.end(), of_codes.begin(), of_codes.end());
      axes.push_back(is_coded ? axis("coding", "true,fan-out,lanes") : plain_strategies(settings, shared, seeds));
      axes.push_back(seed_axis(1, seeds));
      parts.push_back(
          {is_coded ? folder : folder + "-plain", settings, make_experiment("sweep", settings, std::move(axes))});
    }
  };

  const Changes one_download{{"object_packets", quick ? "3000" : "10000"},
                             {"link.client_rate", "5Mbps"},
                             {"link.client_rate_deviation", "0"},
                             {"layered.core_routers", "4"},
                             {"layered.edge_routers", "6"},
                             {"layered.edge_uplinks", "2"},
                             {"layered.clients", "10"},
                             {"layered.regions", "1"}};
  ask("max-flow", "relay", one_download,
      {axis("topology.generator", invocation.has("--topology") ? "relay" : "relay,butterfly,layered")});
  // At a fixed bitrate every protocol has the same work to do.
  const Changes videos{{"video.segments", quick ? "2" : "4"},
                       {"video.abr", "fixed"},
                       {"video.fixed_representation", "1"},
                       {"policy", "lce-lru"}};
  ask("core", "paper", videos,
      {axis("link.core_rate", quick ? "5Mbps,20Mbps,100Mbps" : "2.5Mbps,5Mbps,10Mbps,20Mbps,100Mbps")});
  Changes lossy = videos;
  lossy.emplace_back("links.all.loss", "0");  // Unlike link.loss, it replaces a file's own losses.
  ask("loss", "paper", lossy,
      {axis("links.all.loss", quick ? "0,0.02,0.1" : "0,0.02,0.05,0.1"), axis("link.loss_burst", "independent,4")});
  ask("codes", "paper", videos, {},
      {axis("code.field", quick ? "2,16,256" : "2,4,16,256"),
       axis("protocol.generation_size", quick ? "16,64,256" : "16,32,64,128,256")});
  ask("policies", "paper", {{"video.segments", quick ? "3" : "6"}, {"cache_size", "5000"}},
      {axis("policy", quick ? "popnetcod,lce-lru,lookahead" : "popnetcod,popnetcod-eager,lce-lru,lcd-lru,lookahead")});
  return parts;
}

namespace {

/// By run: the mean over its clients, in Mbit/s.
text::Json mean_max_flows(const StudyPart& part) {
  text::Json means = text::Json::array();
  for (std::size_t run = 0; run < part.experiment.runs(); ++run) {
    const scenario::Settings settings = part.experiment.settings_of(run, part.settings);
    scenario::Network network = make_network(formats::load_topology(settings), settings);
    add_routes(network, settings);
    const std::vector<BitRate> flows = max_flows(network);
    double mean = 0;
    for (const BitRate flow : flows) mean += share(flow.bits_per_second, flows.size()) / 1e6;
    means.push_back(mean);
  }
  return means;
}

}  // namespace

void write_bounds(const std::filesystem::path& folder, const std::vector<StudyPart>& parts, Console& console) {
  const StudyPart& codes = *std::ranges::find(parts, "codes", &StudyPart::folder);
  const Axis& sizes = *std::ranges::find(codes.experiment.axes, "protocol.generation_size", &Axis::key);
  const std::string backend = coding::choose_backend("auto").name;
  const auto progress = console.progress("timing");
  text::Json rates = text::Json::object();
  for (const std::string& size : sizes.values) {
    const auto advance = [&](double done) {
      if (!progress(share(static_cast<double>(rates.size()) + done, sizes.values.size()))) throw Cancelled();
    };
    const auto times = benchmark::time_library({std::stoul(size), codes.settings.packet_size, 1, backend}, 7, advance);
    rates[size] = 8e3 * share(codes.settings.packet_size,
                              std::ranges::find(times, "codec-decode", &benchmark::LibraryTime::operation)->ours);
  }
  write_file(folder / report::bounds_file,
             text::dump({{"max_flow_mbps", mean_max_flows(parts[0])}, {"backend", backend}, {"decoding_mbps", rates}}));
}

}  // namespace popnetcod::cli
