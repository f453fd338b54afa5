// ndnSIM's annotated topology: a `router` section, then a `link` section.
#include <fmt/format.h>

#include "formats/topology/link_values.hpp"
#include "formats/topology/ns3_queue.hpp"
#include "formats/topology/topology_builder.hpp"
#include "formats/topology/topology_file.hpp"
#include "text/quantities.hpp"
#include "text/words.hpp"

namespace popnetcod::formats {
namespace {

class AnnotatedReader {
 public:
  void read(std::string_view line) {
    const std::vector<std::string_view> words = words_before_comment(line);
    if (words.empty()) return;
    const std::string keyword = words.size() == 1 ? text::lower(words[0]) : "";
    if (section_ == Section::preamble) {
      if (keyword == "router") section_ = Section::routers;
    } else if (section_ == Section::links) {
      read_link(words);
    } else if (keyword == "link") {
      section_ = Section::links;
    } else {
      read_router(words);
    }
  }

  Topology finish() {
    Topology topology = builder_.finish();
    topology.has_ndnsim_defaults = true;
    return topology;
  }

 private:
  enum class Section : std::uint8_t { preamble, routers, links };

  /// name [comment [y [x [systemId]]]]. Real files have comments of several words.
  void read_router(std::span<const std::string_view> words) {
    Topology::Node node;
    const std::string comment = words.size() > 1 ? text::lower(words[1]) : "";
    if (comment == "role=source") node.role = Role::source;
    if (comment == "role=client") node.role = Role::client;
    if (comment == "role=router") node.role = Role::router;
    for (std::size_t i = 2; i + 1 < words.size() && !node.position; ++i) {
      const auto y = text::as_number(words[i]);
      const auto x = text::as_number(words[i + 1]);
      if (x && y) node.position = {*x, *y};
    }
    builder_.declare(words[0], std::move(node));
  }

  /// from to rate [metric [delay [queue [loss]]]]. Delay and queue are inherited from the row before.
  void read_link(std::span<const std::string_view> words) {
    if (words.size() < 3) throw InputError("a link needs two nodes and a rate");
    Topology::Link link{builder_.find(words[0]), builder_.find(words[1])};
    const std::vector<std::string> values = join_units(words.subspan(2));
    link.rate = text::parse_rate(values[0]);
    if (text::as_number(values[0]))
      builder_.note("rates without a unit are bit/s, as ndnSIM reads them, whatever the file's heading says");
    if (values.size() > 1) link.metric = parse_metric(values[1]);
    if (values.size() > 2) delay_ = parse_delay(values[2], std::chrono::seconds(1));
    if (values.size() > 3) read_queue(values[3]);
    if (values.size() > 4) link.loss = read_loss(values[4]);
    if (values.size() > 5) builder_.note("columns after a link's loss are ignored, as in ndnSIM");
    link.delay = delay_;
    link.queue = queue_.packets;
    link.discipline = queue_.discipline;
    builder_.connect(link);
  }

  void read_queue(std::string_view value) {
    const Ns3Queue queue = read_ns3_queue(value, builder_);
    queue_ = {queue.packets ? queue.packets : queue_.packets, queue.discipline};
  }

  std::optional<net::Loss> read_loss(std::string_view value) {
    const std::vector<std::string> parts = text::split(text::lower(value), ',');
    if (parts[0].find("::") == std::string::npos) {
      builder_.note(
          "a link's seventh column is ignored where it is not an error model such as "
          "ns3::RateErrorModel,ErrorRate=0.01");
      return std::nullopt;
    }
    const bool bursts = parts[0] == "ns3::bursterrormodel";
    if (!bursts && parts[0] != "ns3::rateerrormodel") {
      builder_.note(fmt::format("the error model {} is not modelled; such links lose nothing", text::quote(value)));
      return std::nullopt;
    }
    net::Loss loss{.unit = bursts ? net::Loss::Unit::burst : net::Loss::Unit::byte};
    for (const std::string& part : std::span(parts).subspan(1)) {
      if (part.starts_with("errorrate=")) {
        loss.rate = text::parse_number(part.substr(part.find('=') + 1), 0, 1);
      } else if (part.starts_with("errorunit=") && !bursts) {
        loss.unit = read_loss_unit(part.substr(part.find('=') + 1));
      } else {
        builder_.note(fmt::format("the loss attribute {} is not modelled", text::quote(part)));
      }
    }
    return loss;
  }

  static net::Loss::Unit read_loss_unit(const std::string& unit) {
    if (unit == "error_unit_packet") return net::Loss::Unit::packet;
    if (unit == "error_unit_byte") return net::Loss::Unit::byte;
    if (unit == "error_unit_bit") return net::Loss::Unit::bit;
    throw InputError(
        text::unknown("ErrorUnit", unit, text::split("ERROR_UNIT_PACKET,ERROR_UNIT_BYTE,ERROR_UNIT_BIT", ',')));
  }

  TopologyBuilder builder_{"ndnSIM annotated", TopologyBuilder::Repeats::parallel_one_way};
  Section section_ = Section::preamble;
  std::optional<Duration> delay_;
  Ns3Queue queue_;
};

}  // namespace

Topology read_annotated(text::LineReader& reader) {
  AnnotatedReader annotated;
  reader.for_each_line([&](std::string_view line) { annotated.read(line); });
  return annotated.finish();
}

}  // namespace popnetcod::formats
