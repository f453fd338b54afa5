// ccnSim's networks in OMNeT++'s NED: `n = 3;`, then `node[0].face++ <--> { delay = 2ms; } <--> node[1].face++;`.
// NED is a language. Channel types and single loops are followed; anything more is refused.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "formats/topology/link_values.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/place.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

using Variables = std::map<std::string, double, std::less<>>;

/// Sums of products of numbers and variables, such as "2*i+1".
std::uint64_t evaluate(std::string_view expression, const Variables& variables) {
  double sum = 0;
  double product = 1;
  for (std::string_view rest = expression;;) {
    const std::size_t end = rest.find_first_of("+-*");
    const std::string_view factor = text::trim(rest.substr(0, end));
    if (!variables.contains(factor) && !text::as_count(factor))
      throw InputError(
          fmt::format("{} is not evaluated; list each connection with plain numbers", text::quote(expression)));
    product *= variables.contains(factor) ? variables.find(factor)->second : text::parse_number(factor);
    if (end == std::string_view::npos)
      return text::parse_count(fmt::format("{}", sum + product), 0, limits::file_nodes);
    if (rest[end] != '*') sum += std::exchange(product, rest[end] == '-' ? -1 : 1);
    rest.remove_prefix(end + 1);
  }
}

class NedReader {
 public:
  void read(std::string_view line) {
    for (const char c : text::lower(text::trim(line.substr(0, line.find("//"))))) take(c);
    if (!statement_.empty()) statement_.push_back(' ');
  }

  Topology finish(const text::LineReader& reader) {
    if (in_connections_) reader.fail("the file ends inside its connections: a '}' is missing");
    for (const auto& [role, numbers] : hosts_) {
      for (const std::string& number : text::split(numbers, ',')) {
        if (!number.empty())
          builder_.host(text::at(reader.name(), [&] { return builder_.find("node" + number); }), role);
      }
    }
    return builder_.finish();
  }

 private:
  static constexpr std::string_view arrow = "<-->";

  struct Loop {
    std::string variable;
    std::uint64_t first;
    std::uint64_t last;
  };

  void take(char c) {
    const bool opens_loop = c == '{' && text::trim(statement_).starts_with("for ");
    const bool is_channel = in_connections_ ? !opens_loop : text::trim(statement_).starts_with("channel ");
    if (depth_ > 0 || (c == '{' && is_channel)) {
      depth_ += c == '{' ? 1 : 0;
      depth_ -= c == '}' ? 1 : 0;
      statement_.push_back(c);
      if (depth_ == 0 && !in_connections_) declare_channel(std::exchange(statement_, {}));
    } else if (std::string_view(";:{}").find(c) == std::string_view::npos) {
      statement_.push_back(c);
    } else {
      end_statement(std::string(text::trim(std::exchange(statement_, {}))), c);
    }
    if (statement_.size() > 10 * limits::name_bytes) throw InputError("a statement does not end");
  }

  void end_statement(const std::string& statement, char end) {
    if (!in_connections_) {
      in_connections_ = end == ':' && statement.starts_with("connections");
      set_parameter(statement);
    } else if (end == '{') {
      open_loop(statement);
    } else if (end == '}' && statement.empty()) {
      in_connections_ = std::exchange(loop_, std::nullopt).has_value();
    } else if (end != ';') {
      throw InputError("a connection lacks its ';'");
    } else if (!statement.empty()) {
      const Loop loop = loop_.value_or(Loop{"", 0, 0});
      for (std::uint64_t i = loop.first; i <= loop.last; ++i) {
        variables_[loop.variable] = static_cast<double>(i);
        connect(statement);
      }
      variables_.erase(loop.variable);
    }
  }

  void set_parameter(const std::string& statement) {
    const std::vector<std::string> sides = text::split(statement, '=');
    if (sides.size() != 2) return;
    if (sides[0] == "node_repos" || sides[0] == "node_clients")
      std::erase(hosts_[sides[0] == "node_repos" ? Role::source : Role::client] = sides[1], '"');
    if (sides[0] != "n") return;
    const std::uint64_t count = evaluate(sides[1], {});
    if (!variables_.try_emplace("n", count).second)
      throw InputError("the file must hold one network, and this is a second");
    for (std::size_t i = 0; i < count; ++i) builder_.declare(fmt::format("node{}", i));
  }

  void declare_channel(const std::string& declaration) {
    const std::size_t body = declaration.find('{');
    const std::vector<std::string_view> words = text::words(std::string_view(declaration).substr(0, body));
    if (words.size() < 2) throw InputError("a channel type has no name");
    apply_settings(std::string_view(declaration).substr(body), channels_[std::string(words[1])]);
  }

  /// for i = 0..n-2
  void open_loop(std::string_view head) {
    const std::size_t sign = head.find('=');
    const std::size_t dots = head.find("..", sign);
    if (loop_ || dots == std::string_view::npos)
      throw InputError("only single loops such as for i = 0..n-1 are evaluated");
    loop_ =
        Loop{std::string(text::trim(head.substr(3, sign - 3))),
             evaluate(head.substr(sign + 1, dots - sign - 1), variables_), evaluate(head.substr(dots + 2), variables_)};
  }

  /// "node[3].face++" is node3.
  NodeId node_of(std::string_view gate) {
    gate = text::trim(gate);
    if (!gate.ends_with("++") && !gate.ends_with(']') && text::words(gate).size() != 1)
      throw InputError(
          fmt::format("{} is not a gate such as node[3].face++; conditions are not evaluated", text::quote(gate)));
    const std::string_view module = gate.substr(0, gate.find('.'));
    const std::size_t bracket = module.find('[');
    std::string name(text::trim(module.substr(0, bracket)));
    const bool is_declared = name == "node" && variables_.contains("n");
    if (bracket != std::string_view::npos)
      name += std::to_string(evaluate(module.substr(bracket + 1, module.find(']') - bracket - 1), variables_));
    return is_declared ? builder_.find(name) : builder_.find_or_declare(name);
  }

  void connect(std::string_view statement) {
    const std::size_t first = statement.find(arrow);
    const std::size_t last = statement.rfind(arrow);
    if (first == std::string_view::npos || statement.starts_with("if "))
      throw InputError("a connection must join two gates by <-->, under no condition");
    const std::string_view channel =
        first == last ? "" : statement.substr(first + arrow.size(), last - first - arrow.size());
    const std::size_t body = std::min(channel.find('{'), channel.size());
    const std::string type(text::trim(channel.substr(0, body)));
    if (!type.empty() && !channels_.contains(type) && !type.starts_with("ned."))
      builder_.note(
          fmt::format("the channel type {} is not in this file, so its values are not read", text::quote(type)));
    Topology::Link link = channels_.contains(type) ? channels_.at(type) : Topology::Link{};
    link.a = node_of(statement.substr(0, first));
    link.b = node_of(statement.substr(last + arrow.size()));
    apply_settings(channel.substr(body), link);
    builder_.connect(link);
  }

  /// { delay = 2ms; datarate = 1Gbps; }
  void apply_settings(std::string_view body, Topology::Link& link) {
    for (const std::string& setting : text::split(body.substr(0, body.rfind('}')), ';')) {
      if (setting.find('=') == std::string::npos || setting.find('@') != std::string::npos) continue;
      const auto [key, value] = scenario::split_assignment(setting.substr(setting.find_last_of("{:") + 1));
      if (key == "delay") {
        link.delay = parse_delay(value, std::chrono::seconds(1));
      } else if (key == "datarate") {
        link.rate = text::parse_rate(value);
      } else if (key == "per" || key == "ber") {
        link.loss =
            net::Loss{text::parse_number(value, 0, 1), key == "per" ? net::Loss::Unit::packet : net::Loss::Unit::bit};
      } else {
        builder_.note(fmt::format("the channel setting {} is not modelled", text::quote(key)));
      }
    }
  }

  TopologyBuilder builder_{"ccnSim NED", TopologyBuilder::Repeats::same_link};
  std::string statement_;
  bool in_connections_ = false;
  std::size_t depth_ = 0;  ///< Of braces within a channel.
  std::optional<Loop> loop_;
  Variables variables_;
  std::map<std::string, Topology::Link> channels_;
  std::map<Role, std::string> hosts_;
};

}  // namespace

Topology read_ned(text::LineReader& reader) {
  NedReader ned;
  reader.for_each_line([&](std::string_view line) { ned.read(line); });
  return ned.finish(reader);
}

}  // namespace popnetcod::formats
