#include "fuzz/targets.hpp"

#include "formats/ladder/ladder_file.hpp"
#include "formats/scenario_file.hpp"
#include "formats/scenario_writer.hpp"
#include "formats/topology/annotated_writer.hpp"
#include "formats/topology/topology_file.hpp"
#include "formats/trace/trace.hpp"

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
      const scenario::Network network = make_network(read(reader), defaults);
      read_back(formats::write_annotated(network), [&](LineReader& written) {
        const scenario::Topology again = formats::read_annotated(written);
        if (again.nodes.size() != network.nodes.size() || again.links.size() != network.links.size())
          throw std::logic_error("an export lost something");
      });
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
      {"ladder", target([](LineReader reader, const scenario::Settings&) { formats::read_ladder(reader); })},
      {"trace", target([](LineReader reader, const scenario::Settings& defaults) {
         for (formats::TraceReader trace(std::move(reader), defaults); trace.next();) {
         }
       })},
      {"scenario", target([](LineReader reader, scenario::Settings settings) {
         formats::read_scenario(reader, "/", settings);
         read_back(formats::write_scenario(settings),
                   [&](LineReader& written) { formats::read_scenario(written, "/", settings); });
       })},
  };
}

}  // namespace popnetcod::test
