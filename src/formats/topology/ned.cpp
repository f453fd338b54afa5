// ccnSim's networks in OMNeT++'s NED: `n = 3;`, then `node[0].face++ <--> { delay = 2ms; } <--> node[1].face++;`.
// NED is a language; what would have to be evaluated is refused.
#include <fmt/format.h>

#include <algorithm>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

class NedReader {
 public:
  void read(std::string_view line) {
    line = text::trim(line.substr(0, line.find("//")));
    if (text::lower(line.substr(0, 11)) == "connections" && line.find(':') != std::string_view::npos) {
      in_connections_ = true;
      statement_.clear();
      line.remove_prefix(line.find(':') + 1);
    }
    for (const char c : line) take(c);
    if (!statement_.empty()) statement_.push_back(' ');
    if (statement_.size() > limits::name_bytes * 10) throw InputError("a statement does not end");
  }

  Topology finish(const text::LineReader& reader) {
    if (in_connections_) reader.fail("the file ends inside its connections: a '}' is missing");
    return builder_.finish();
  }

 private:
  static constexpr std::string_view arrow = "<-->";

  void take(char c) {
    if (in_connections_ && c == '}' && depth_ == 0) {
      if (!text::trim(statement_).empty()) throw InputError("a connection lacks its ';'");
      in_connections_ = false;
    } else if (in_connections_ ? c == ';' && depth_ == 0 : std::string_view(";:{}").find(c) != std::string_view::npos) {
      const std::string statement = text::lower(text::trim(std::exchange(statement_, {})));
      in_connections_ ? connect(statement) : set_parameter(statement);
    } else {
      statement_.push_back(c);
      depth_ += in_connections_ && c == '{' ? 1 : 0;
      depth_ -= in_connections_ && c == '}' ? 1 : 0;
      if (in_connections_ && c == ' ' &&
          (text::trim(statement_) == "for" || statement_.ends_with(" if ") || text::trim(statement_) == "if"))
        throw InputError("NED's loops and conditions are not evaluated; list each connection");
    }
  }

  void set_parameter(const std::string& statement) {
    const std::vector<std::string> sides = text::split(statement, '=');
    if (sides.size() != 2 || sides[0] != "n") return;
    if (count_ > 0) throw InputError("the file must hold one network, and this is a second");
    count_ = text::parse_count(sides[1], 1, limits::file_nodes);
    for (std::size_t i = 0; i < count_; ++i) builder_.declare(fmt::format("node{}", i));
  }

  /// "node[3].face++" is node3.
  NodeId node_of(std::string_view gate) {
    std::string name(text::trim(gate.substr(0, gate.find('.'))));
    std::erase_if(name, [](char c) { return c == '[' || c == ']' || c == ' '; });
    if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos)
      throw InputError(fmt::format("{} is not a gate such as node[3].face++", text::quote(text::trim(gate))));
    return count_ > 0 && name.starts_with("node") ? builder_.find(name) : builder_.find_or_declare(name);
  }

  void connect(std::string_view statement) {
    const std::size_t first = statement.find(arrow);
    const std::size_t last = statement.rfind(arrow);
    if (first == std::string_view::npos) throw InputError("a connection must join two gates by <-->");
    Topology::Link link{node_of(statement.substr(0, first)), node_of(statement.substr(last + arrow.size()))};
    const std::string_view channel =
        first == last ? "" : text::trim(statement.substr(first + arrow.size(), last - first - arrow.size()));
    const std::size_t body = std::min(channel.find('{'), channel.size());
    if (body > 0 && !channel.starts_with("ned."))
      builder_.note(fmt::format("the values of the channel type {} are not read",
                                text::quote(text::trim(channel.substr(0, body)))));
    for (const std::string& setting : text::split(channel.substr(std::min(body + 1, channel.size())), ';')) {
      if (setting.find('=') == std::string::npos || setting.starts_with('@')) continue;
      const auto [key, value] = scenario::split_assignment(setting.substr(0, setting.find('}')));
      if (key == "delay") {
        link.delay = parse_delay(value, std::chrono::seconds(1));
      } else if (key == "datarate") {
        link.rate = text::parse_rate(value);
      } else if (key == "per" || key == "ber") {
        link.loss = Loss{text::parse_number(value, 0, 1), key == "per" ? Loss::Unit::packet : Loss::Unit::bit};
      } else {
        builder_.note(fmt::format("the channel setting {} is not modelled", text::quote(key)));
      }
    }
    builder_.connect(link);
  }

  TopologyBuilder builder_{"ccnSim NED", TopologyBuilder::Repeats::same_link};
  std::string statement_;
  bool in_connections_ = false;
  std::size_t depth_ = 0;  ///< Of braces within a connection.
  std::size_t count_ = 0;
};

}  // namespace

Topology read_ned(text::LineReader& reader) {
  NedReader ned;
  reader.for_each_line([&](std::string_view line) { ned.read(line); });
  return ned.finish(reader);
}

}  // namespace popnetcod::formats
