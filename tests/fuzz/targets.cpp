#include "fuzz/targets.hpp"

#include "formats/ladder/ladder_file.hpp"
#include "formats/rate_trace.hpp"
#include "formats/scenario_file.hpp"
#include "formats/scenario_writer.hpp"
#include "formats/topology/annotated_writer.hpp"
#include "formats/topology/topology_file.hpp"
#include "formats/trace/trace.hpp"
#include "fuzz/packets.hpp"
#include "scenario/routing.hpp"
#include "text/words.hpp"

namespace popnetcod::test {
namespace {

using text::LineReader;

/// What we write, we must be able to read.
template <class Read>
void read_back(const std::string& written, Read read) {
  try {
    LineReader reader("written", written);
    read(reader);
  } catch (const InputError& error) {
    throw std::logic_error(std::string("our own output was refused: ") + error.what());
  }
}

/// A few bytes can stand for millions of requests.
void read_start(const text::Input& input, const scenario::Settings& settings) {
  try {
    formats::read_trace(input, settings, [](double) { return false; });
  } catch (const Cancelled&) {
    return;
  }
}

}  // namespace

std::map<std::string, std::function<void(const std::string&)>> fuzz_targets() {
  const auto target = [](auto use) {
    return [use, defaults = scenario::Settings()](const std::string& bytes) {
      try {
        use(LineReader("input", bytes), defaults);
      } catch (const InputError& error) {
        if (std::string_view(error.what()).empty()) throw;
      }
    };
  };
  const auto topology = [&](scenario::Topology (*read)(LineReader&)) {
    return target([read](LineReader reader, const scenario::Settings& defaults) {
      scenario::Network network = make_network(read(reader), defaults);
      add_routes(network, defaults);
      read_back(formats::write_annotated(network, network.notes), [&](LineReader& written) {
        const scenario::Topology again = formats::read_annotated(written);
        if (again.nodes.size() != network.nodes.size() || again.links.size() != network.links.size())
          throw std::logic_error("an export lost something");
      });
    });
  };
  const auto trace = [&](auto open) {
    return target([open](LineReader lines, const scenario::Settings& defaults) {
      formats::TraceReader::Row row;
      for (const auto reader = open(lines.input(), defaults); reader && reader->next(row);) {
      }
    });
  };
  return {
      {"any_topology", topology(formats::read_topology)},
      {"annotated", topology(formats::read_annotated)},
      {"gml", topology(formats::read_gml)},
      {"graphml", topology(formats::read_graphml)},
      {"brite", topology(formats::read_brite)},
      {"rocketfuel_map", topology(formats::read_rocketfuel_map)},
      {"rocketfuel_intra", topology(formats::read_rocketfuel_intra)},
      {"edge_list", topology(formats::read_edge_list)},
      {"node_link", topology(formats::read_node_link)},
      {"sndlib", topology(formats::read_sndlib)},
      {"mini_ndn", topology(formats::read_mini_ndn)},
      {"ned", topology(formats::read_ned)},
      {"as_relationships", topology(formats::read_as_relationships)},
      {"inet", topology(formats::read_inet)},
      {"matrix", topology(formats::read_matrix)},
      {"packets", fuzz_packets},
      {"hls", target([](LineReader reader, const scenario::Settings&) { formats::read_hls(reader); })},
      {"mpd_periods", target([](LineReader reader, const scenario::Settings&) { formats::read_mpd(reader, "all"); })},
      {"access_log", trace(formats::open_access_log)},
      {"binary_trace", trace(formats::open_binary_trace)},
      {"rate_trace", target([](LineReader reader, const scenario::Settings&) {
         std::vector<std::string> notes;
         if (formats::read_rate_trace(reader, notes).time_for(1500, Instant(std::chrono::hours(1))) < Duration::zero())
           throw std::logic_error("a packet ends before it starts");
       })},
      {"ladder", target([](LineReader reader, const scenario::Settings&) { formats::read_ladder(reader); })},
      {"trace",
       target([](LineReader reader, const scenario::Settings& defaults) { read_start(reader.input(), defaults); })},
      {"named_trace", target([](LineReader reader, scenario::Settings settings) {
         const std::vector<std::string> names = text::split(settings.setting("trace.format").range, ',');
         settings.set("trace.format", names[reader.input().size() % names.size()]);
         read_start(reader.input(), settings);
       })},
      {"scenario", target([](LineReader reader, scenario::Settings settings) {
         formats::read_scenario(reader, "/", settings);
         read_back(formats::write_scenario(settings),
                   [&](LineReader& written) { formats::read_scenario(written, "/", settings); });
       })},
  };
}

}  // namespace popnetcod::test
