// Mini-NDN's topology file: sections of `node: _ key=value` and `a:b key=value`, with Mininet's link settings.
#include <fmt/format.h>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

void add_mini_ndn_link(std::string_view first, std::string_view rest, TopologyBuilder& builder) {
  const std::vector<std::string_view> words = words_before_comment(rest);
  if (words.empty()) throw InputError("a link must be two nodes with a colon between them");
  Topology::Link link{builder.find(first), builder.find(words[0])};
  for (const std::string& setting : join_units(std::span(words).subspan(1))) {
    const auto [name, value] = scenario::split_assignment(setting);
    const std::string key = text::lower(name);
    if (key == "delay") {
      if (text::as_number(value)) builder.note("delays without a unit are microseconds, as Mininet reads them");
      link.delay = parse_delay(value, std::chrono::microseconds(1));
    } else if (key == "bw") {
      link.rate = text::parse_rate(value, 1e6);
    } else if (key == "loss") {
      link.loss = net::Loss{text::parse_number(value.substr(0, value.find('%')), 0, 100) / 100};
    } else if (key == "max_queue_size") {
      link.queue = parse_queue(value);
    } else {
      builder.note(fmt::format("the link setting {} is not modelled", text::quote(key)));
    }
  }
  builder.connect(link);
}

}  // namespace

Topology read_mini_ndn(text::LineReader& reader) {
  TopologyBuilder builder("Mini-NDN", TopologyBuilder::Repeats::same_link);
  // The sections can come in any order.
  for (const bool takes_links : {false, true}) {
    std::string section;
    reader.rewind();
    reader.for_each_line([&](std::string_view line) {
      line = text::trim(line);
      if (line.empty() || line.starts_with('#') || line.starts_with(';')) return;
      if (line.starts_with('[')) {
        section = text::lower(text::trim(line.substr(1, line.find(']') - 1)));
        return;
      }
      const std::size_t colon = std::min(line.find(':'), line.size());
      const std::string_view first = text::trim(line.substr(0, colon));
      if (section == "links") {
        if (takes_links) add_mini_ndn_link(first, line.substr(std::min(colon + 1, line.size())), builder);
      } else if (section == "nodes" || section == "hosts" || section == "routers" || section == "switches") {
        if (!takes_links) builder.declare(first);
        if (section == "switches") builder.note("switches are simulated as routers");
      } else {
        builder.note(fmt::format("the section {} is left out", text::quote(section)));
      }
    });
  }
  return builder.finish();
}

}  // namespace popnetcod::formats
