// CAIDA's AS relationships: `provider|customer|-1` or `peer|peer|0`, and in serial 2 where that was learnt.
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {

Topology read_as_relationships(text::LineReader& reader) {
  TopologyBuilder builder("CAIDA AS relationships", TopologyBuilder::Repeats::same_link);
  builder.note("each relationship is a link; routes take the fewest hops, whoever pays whom");
  reader.for_each_line([&](std::string_view line) {
    line = text::trim(line.substr(0, line.find('#')));
    if (line.empty()) return;
    const std::vector<std::string> cells = text::split(line, '|');
    if (cells.size() < 3 || cells.size() > 4 || !text::as_number(cells[0]) || !text::as_number(cells[1]))
      throw InputError("a row must be two AS numbers and their relationship, with '|' between them");
    text::parse_number(cells[2], -1, 2);
    builder.connect({builder.find_or_declare(cells[0]), builder.find_or_declare(cells[1])});
  });
  return builder.finish();
}

}  // namespace popnetcod::formats
